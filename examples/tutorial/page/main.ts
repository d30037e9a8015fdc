import { CombinedGraphQLErrors } from '@apollo/client';
import { client, user } from './client.js';
import { type Change, CREATE, HISTORY, PROJECTS, TASKS, type Task, UPDATE } from './operations.js';

const find = (selector: string): HTMLElement => document.querySelector(selector) as HTMLElement;
const form = find('form') as HTMLFormElement;
const field = (name: string): HTMLInputElement => form.elements.namedItem(name) as HTMLInputElement;

/** The task in the form, as it was when it was put there. */
let edited: Task | undefined;

/** A string among the children stays text, whatever it holds. */
function element(tag: string, ...children: (string | Node)[]): HTMLElement {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function button(text: string, action: () => void): HTMLElement {
  return Object.assign(element('button', text), { onclick: action });
}

function rowOf(task: Task): HTMLElement {
  const cells = [task.title, task.project.name, task.assignee, String(task.hours)].map((text) => element('td', text));
  const actions = [button('Edit', () => edit(task)), button('History', () => showHistory(task).catch(showError))];
  return element('tr', ...cells, element('td', ...actions));
}

function edit(task: Task): void {
  form.reset();
  edited = task;
  const values = { title: task.title, hours: task.hours, project: task.project.id, assignee: task.assignee };
  for (const [name, value] of Object.entries(values)) field(name).value = String(value);
}

async function save(): Promise<void> {
  const [title, hours, project, assignee] = ['title', 'hours', 'project', 'assignee'].map((name) => field(name).value);
  const input = { title, hours: Number(hours), project, assignee };
  if (edited) await client.mutate({ mutation: UPDATE, variables: { id: edited.id, version: edited.version, input } });
  else await client.mutate({ mutation: CREATE, variables: { input } });
  form.reset();
}

function showError(error: Error): void {
  const extensions = CombinedGraphQLErrors.is(error) ? error.errors[0].extensions : undefined;
  const violations = (extensions?.violations ?? []) as { field: string | null; message: string }[];
  for (const { field, message } of violations) {
    (document.querySelector(`[data-field="${field}"]`) ?? find('#problem')).textContent = message;
  }
  if (violations.length === 0) find('#problem').textContent = error.message;
}

function clearErrors(): void {
  for (const place of document.querySelectorAll('[data-field], #problem')) place.textContent = '';
}

async function showHistory({ id }: Task): Promise<void> {
  const { data } = await client.query({ query: HISTORY, variables: { id }, fetchPolicy: 'no-cache' });
  find('#history ul').replaceChildren(...(data?.task?.history.nodes ?? []).map(lineOf));
  find('#history').hidden = false;
}

function lineOf({ kind, commit, statement: { predicate, object } }: Change): HTMLElement {
  const when = new Date(commit.time).toLocaleString();
  return element('li', `${commit.author} ${kind.toLowerCase()} ${predicate.label}: ${object.label} (${when})`);
}

find('#user').textContent = user;
form.onreset = () => {
  edited = undefined;
  clearErrors();
};
form.onsubmit = (event) => {
  event.preventDefault();
  clearErrors();
  save().catch(showError);
};

client.query({ query: PROJECTS }).then(({ data }) => {
  field('project').append(...(data?.projectList.nodes ?? []).map(({ id, name }) => new Option(name, id)));
}, showError);

client.subscribe({ query: TASKS }).subscribe(({ data, error }) => {
  if (error) showError(error);
  else find('#tasks').replaceChildren(...(data?.taskList.nodes ?? []).map(rowOf));
});
