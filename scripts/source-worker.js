// The background thread's entry where the sources run unbuilt, as they do in tests.
import { register } from 'tsx/esm/api';

register();
await import('../kgsql/background/worker.js');
