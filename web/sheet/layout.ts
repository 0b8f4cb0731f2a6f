// Lays out a message of any type as a row of sections, each a single cell or a table. The form, its
// review and the results all follow this layout.

import {
  isSequence,
  type Message,
  type Named,
  type Scalar,
  type Sequence,
  type Struct,
  type Type,
  type Value,
} from "../client/description.js";
import { labelOf, spaced, tally } from "./captions.js";

/** Members and indices, from a message to one of its parts. */
export type Path = (string | number)[];

export interface Column {
  label: string;
  help: string;
  /** What a heading in the user's spreadsheet may call it. */
  names: string[];
  type: Scalar;
  pathAt: (row: number) => Path;
}

export interface Section {
  shape: "single" | "array" | "list";
  /** It is empty for arrays that stand side by side, whose columns say it all. */
  title: string;
  help: string;
  /** For a list, the most. */
  rows: number;
  columns: Column[];
  /** Of a list. */
  path: Path;
}

/** A part of a message, with the labels on the way to it. */
interface Place {
  path: Path;
  labels: string[];
  help: string;
}

function inside(place: Place, step: Named | number): Place {
  const path = [...place.path, typeof step === "number" ? step : step.name];
  if (typeof step !== "number")
    return { path, labels: [...place.labels, labelOf(step)], help: step.help ?? "" };
  const numbered = `${place.labels.at(-1) ?? ""} ${step + 1}`.trim();
  return {
    path,
    labels: [...place.labels.slice(0, -1), numbered],
    help: step === 0 ? place.help : "",
  };
}

function holdsList(type: Type): boolean {
  if (type.is === "struct") return type.members.some((member) => holdsList(member.type));
  return isSequence(type) && (type.is === "list" || holdsList(type.element));
}

/** Visits the parts that `isWhole` does not want taken apart, and the scalars. */
function walk(
  type: Type,
  place: Place,
  isWhole: (type: Sequence) => boolean,
  visit: (type: Scalar | Sequence, place: Place) => void,
): void {
  if (type.is === "struct") {
    type.members.forEach((member, index) => {
      const inner = inside(place, member);
      if (index === 0) inner.help = [place.help, inner.help].filter(Boolean).join(" ");
      walk(member.type, inner, isWhole, visit);
    });
  } else if (isSequence(type) && !isWhole(type)) {
    for (let index = 0; index < type.length; index++)
      walk(type.element, inside(place, index), isWhole, visit);
  } else {
    visit(type, place);
  }
}

function columnAt(type: Scalar, place: Place, pathAt: Column["pathAt"]): Column {
  const label = place.labels.join(": ");
  const written = place.path.map((step) => (typeof step === "number" ? `[${step}]` : step));
  // A bare number could as well be a value, so it names no column.
  const names =
    typeof place.path.at(-1) === "number" && place.path.length === 1
      ? []
      : [label, written.join(".").replace(/\.\[/g, "[")];
  return { label, help: place.help, names, type, pathAt };
}

function tableAt({ is: shape, length: rows, element }: Sequence, place: Place): Section {
  const { path } = place;
  if (element.is !== "struct" && !isSequence(element)) {
    return {
      shape,
      title: "",
      help: "",
      rows,
      path,
      columns: [columnAt(element, place, (row) => [...path, row])],
    };
  }
  const columns: Column[] = [];
  walk(
    element,
    { path: [], labels: [], help: "" },
    () => false,
    (type, inner) => {
      columns.push(columnAt(type as Scalar, inner, (row) => [...path, row, ...inner.path]));
    },
  );
  return { shape, title: place.labels.join(": "), help: place.help, rows, path, columns };
}

/** Two columns with one label would sound alike to someone who cannot see the table. */
function tellApart(columns: Column[]): void {
  const uses = tally(columns.map(({ label }) => label));
  for (const column of columns) {
    if (uses.get(column.label) === 1) continue;
    column.label += ` (${spaced(column.names[1] ?? "").toLowerCase()})`;
    column.names.push(column.label);
  }
}

export function layOut(kind: Struct): Section[] {
  const sections: Section[] = [];
  walk(
    kind,
    { path: [], labels: [], help: "" },
    (type) => !holdsList(type.element),
    (type, place) => {
      const section: Section = isSequence(type)
        ? tableAt(type, place)
        : {
            shape: "single",
            title: "",
            help: "",
            rows: 1,
            path: place.path,
            columns: [columnAt(type, place, () => place.path)],
          };
      const last = sections.at(-1);
      const isPlainArray = (one: Section): boolean => one.shape === "array" && one.title === "";
      if (last && isPlainArray(last) && isPlainArray(section) && last.rows === section.rows) {
        last.columns.push(...section.columns);
      } else if (section.rows > 0 && section.columns.length > 0) {
        sections.push(section);
      }
    },
  );
  for (const { columns } of sections) tellApart(columns);
  tellApart(sections.flatMap(({ shape, columns }) => (shape === "single" ? columns : [])));
  return sections;
}

export function valueAt(fields: Message["fields"], path: Path): Value {
  return path.reduce<Value>(
    (value, step) => (value as Record<string, Value>)[step] as Value,
    fields,
  );
}

export function rowsIn(fields: Message["fields"], section: Section): number {
  return section.shape === "list"
    ? (valueAt(fields, section.path) as Value[]).length
    : section.rows;
}

/** The message that has these values, by section, row and column. */
export function assemble(
  kind: Struct,
  sections: readonly Section[],
  values: readonly Value[][][],
): Message {
  const scalars = new Map<string, Value>();
  const lengths = new Map<string, number>();
  sections.forEach(({ columns, path }, index) => {
    lengths.set(path.join(), values[index]?.length ?? 0);
    values[index]?.forEach((row, at) =>
      columns.forEach((column, index) =>
        scalars.set(column.pathAt(at).join(), row[index] as Value),
      ),
    );
  });
  const members = (type: Struct, path: Path): Message["fields"] =>
    Object.fromEntries(type.members.map(({ name, type }) => [name, build(type, [...path, name])]));
  const build = (type: Type, path: Path): Value => {
    if (type.is === "struct") return members(type, path);
    if (!isSequence(type)) return scalars.get(path.join()) as Value;
    const length = type.is === "list" ? (lengths.get(path.join()) ?? 0) : type.length;
    return Array.from({ length }, (_, index) => build(type.element, [...path, index]));
  };
  return { kind: kind.name, fields: members(kind, []) };
}
