// A worker thread's entry where the sources run unbuilt, as they do in tests. Its argument is the module to run.
import { register } from 'tsx/esm/api';

register();
await import(process.argv[2]);
