import { byId, fill } from '../dom.js';
import { loadFromSession, saveInSession } from '../session-storage.js';

export class TokenDialog {
  readonly #dialog = byId<HTMLDialogElement>('token-dialog');
  readonly #input = byId<HTMLInputElement>('token');

  constructor(onChange: () => void) {
    byId('open-token').onclick = () => this.#open('Give a token to use from now on, or none to go without.');
    byId('cancel-token').onclick = () => this.#dialog.close();
    byId('token-form').onsubmit = (event) => {
      event.preventDefault();
      saveInSession('token', this.#input.value.trim());
      this.#dialog.close();
      onChange();
    };
  }

  /** Called when the service has refused a request as unauthenticated. */
  askForToken(): void {
    this.#open(loadFromSession('token') ? 'The service did not accept that token.' : 'This service needs a token.');
  }

  #open(message: string): void {
    fill(byId('token-message'), message);
    this.#input.value = loadFromSession('token');
    this.#dialog.showModal();
    this.#input.select();
  }
}
