// The public surface of the package. docs/javascript.md is its manual.

export { Client } from "./client.js";
export type { Answers, ClientOptions, SubmitOptions, WaitOptions } from "./client.js";
export type { Description, Message, Type, Value } from "./description.js";
export { ClientError } from "./errors.js";
export type { Cause, Status } from "./errors.js";
export type { ServerState } from "./servers.js";
