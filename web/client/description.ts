// A run as `medc form --describe` prints it, and the values of its types.

/** A name in the program, with what `///` says about it. */
export interface Named {
  name: string;
  label?: string;
  help?: string;
}

export type Scalar =
  | { is: "bool" }
  | { is: "field" }
  | { is: "uint" | "int"; bits: number }
  | { is: "fixed"; bits: number; fraction: number }
  | { is: "id"; count: number }
  | { is: "enum"; values: Named[] };

/** The `length` of a list is the most that it holds. */
export interface Sequence {
  is: "array" | "list";
  length: number;
  element: Type;
}

export interface Struct extends Named {
  is: "struct";
  members: (Named & { type: Type })[];
}

export type Type = Scalar | Sequence | Struct;

export interface Description {
  description: 1;
  protocol: string;
  label?: string;
  help?: string;
  run_name: string;
  t: number;
  prime: string;
  submissions_each: number;
  servers: { name: string; url: string; key: string; inbox: string }[];
  submissions: Struct[];
  replies: Struct[];
  publications: Struct[];
  for_agents: Struct[];
  reveals: boolean;
}

/** Integers are read as `bigint`, a `fixed` as its exact decimals, and an enum as a name. */
export type Value = boolean | bigint | number | string | Value[] | { [member: string]: Value };

export interface Message {
  kind: string;
  fields: Record<string, Value>;
}

export function isSequence(type: Type): type is Sequence {
  return type.is === "array" || type.is === "list";
}
