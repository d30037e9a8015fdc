// The types are written out here. In a larger application, graphql-codegen makes them from `kgsql graphql-schema`.

import { gql, type TypedDocumentNode } from '@apollo/client';

export interface Project {
  id: string;
  name: string;
}

export interface Task {
  id: string;
  version: number;
  title: string;
  hours: number;
  assignee: string;
  project: Project;
}

export interface TaskInput {
  title: string;
  hours: number;
  assignee: string;
  project: string;
}

export interface Change {
  kind: 'ADDED' | 'CHANGED' | 'DELETED';
  commit: { author: string | null; time: string };
  statement: { predicate: { label: string }; object: { label: string } };
}

export const PROJECTS: TypedDocumentNode<{ projectList: { nodes: Project[] } }> = gql`
  query {
    projectList(orderBy: { name: ASC }) { nodes { id name } }
  }
`;

export const TASKS: TypedDocumentNode<{ taskList: { nodes: Task[] } }> = gql`
  subscription {
    taskList(orderBy: { title: ASC }) {
      nodes { id version title hours assignee project { id name } }
    }
  }
`;

export const CREATE: TypedDocumentNode<unknown, { input: TaskInput }> = gql`
  mutation ($input: TaskInput!) {
    createTask(input: $input) { id }
  }
`;

export const UPDATE: TypedDocumentNode<unknown, { id: string; version: number; input: TaskInput }> = gql`
  mutation ($id: ID!, $version: Int, $input: TaskPatch!) {
    updateTask(id: $id, ifVersion: $version, patch: $input) { id }
  }
`;

export const HISTORY: TypedDocumentNode<{ task: { history: { nodes: Change[] } } | null }, { id: string }> = gql`
  query ($id: ID!) {
    task(id: $id) {
      history(first: 20) {
        nodes { kind commit { author time } statement { predicate { label } object { label } } }
      }
    }
  }
`;
