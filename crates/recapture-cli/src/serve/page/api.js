// Talking to the server. The types mirror the folder front of recapture-io, and the reader's preview.rs.

/**
 * @typedef {{name: string, value: string | null, help: string, choices: string[], default: string | null, suggested: string | null}} Setting
 * @typedef {{name: string, description: string}} Method
 * @typedef {{name: string, help: string}} Role
 * @typedef {{name: string, title: string, settings: Setting[], methods: Method[], counts?: string[], inputs?: Role[]}} Form
 * @typedef {{name: string, command: string, by: string | null, description: string}} Example
 * @typedef {Record<string, string>} Options
 *
 * @typedef {object} Catalogue
 * @property {Form[]} estimate The command `estimate`, then one for each design.
 * @property {Form[]} plan
 * @property {Form[]} simulate
 * @property {string[]} presets
 * @property {Example[]} examples
 * @property {{bytes: number, refusal: string}} upload
 *
 * @typedef {object} Call
 * @property {string} command
 * @property {Options} options
 * @property {File[]} [files]
 * @property {[string, File][]} [inputs] The further files, each with its role.
 * @property {string} [example]
 * @property {string} [format]
 * @property {string} [figure]
 * @property {number} [width]
 *
 * @typedef {{message: string, remedy?: string | null}} Fault
 *
 * @typedef {{name: string, reference: string, role: string | null, is_faulty: boolean}} Column
 *
 * @typedef {object} Preview
 * @property {Column[]} columns
 * @property {{number: number, cells: string[], is_faulty: boolean}[]} rows
 * @property {number} length How many rows there are in all.
 * @property {number} width How many columns.
 * @property {string[]} roles
 * @property {string[]} sheets
 *
 * @typedef {object} View
 * @property {string} [command]
 * @property {string | null} [design]
 * @property {string | null} [html]
 * @property {Fault | null} [error]
 * @property {Preview | null} [preview]
 */

/**
 * @param {string} path
 * @param {RequestInit} [request]
 */
async function ask(path, request) {
  const reply = await fetch(path, request).catch(() => {
    throw new Error("The server does not answer. Is recapture serve still running?");
  });
  if (!reply.ok) throw new Error((await reply.text()).trim());
  return reply;
}

/** @returns {Promise<Catalogue>} */
export const loadCatalogue = async () => (await ask("api/catalogue")).json();

/**
 * Runs a command. Aborting it stops the server's work too.
 * @param {Call} call
 * @param {AbortSignal} [signal]
 */
export function run({ files = [], inputs = [], ...call }, signal) {
  const line = JSON.stringify({
    ...call,
    files: files.map((file) => [file.name, file.size]),
    inputs: inputs.map(([role, file]) => [role, file.name, file.size]),
  });
  const body = new Blob([line, "\n", ...files, ...inputs.map(([, file]) => file)]);
  return ask("api/run", { method: "POST", body, signal });
}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : `${error}`);
