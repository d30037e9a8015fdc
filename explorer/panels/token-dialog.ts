import { byId, fill } from '../dom.js';
import { recall, remember } from '../memory.js';

export class TokenDialog {
  readonly #dialog = byId<HTMLDialogElement>('token-dialog');
  readonly #input = byId<HTMLInputElement>('token');

  constructor(onChange: () => void) {
    byId('open-token').onclick = () => this.#open('Give a token to use from now on, or none to go without.');
    byId('cancel-token').onclick = () => this.#dialog.close();
    byId('token-form').onsubmit = (event) => {
      event.preventDefault();
      remember('token', this.#input.value.trim());
      this.#dialog.close();
      onChange();
    };
  }

  /** For when the service has turned the page away. */
  demand(): void {
    this.#open(recall('token') ? 'The service did not accept that token.' : 'This service needs a token.');
  }

  #open(message: string): void {
    fill(byId('token-message'), message);
    this.#input.value = recall('token');
    this.#dialog.showModal();
    this.#input.select();
  }
}
