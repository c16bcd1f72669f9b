// The browser client of mannerly. `connect` gives a form's live state to any framework, and `bind` ties it to plain
// HTML by `name`.

/**
 * @typedef {object} Issue
 * @property {string} code
 * @property {string} message In the connection's locale. It is plain text, unless there is `html`.
 * @property {string} [html] The message as safe HTML, if it is Markdown.
 * @property {Record<string, unknown>} params
 * @property {"error" | "warning"} severity
 * @property {true} [unavailable] The rule could not be checked, so a retry may help. The code does not tell: a service
 *   may send any.
 * @property {string} [within] The place inside the field that it concerns.
 * @property {string} [path] After a submit: where it is, with rows by index.
 * @property {string} [field] After a submit: the field that it belongs to, with rows by id.
 */

/** @typedef {"valid" | "invalid" | "pending" | "failed"} Status */
/** @typedef {"normal" | "disabled" | "hidden"} Visibility */

/**
 * A field as the server sends it.
 * @typedef {object} FieldState
 * @property {Status} status
 * @property {Visibility} visibility
 * @property {Issue[]} issues
 * @property {boolean} required
 * @property {boolean} touched
 * @property {boolean} edited
 * @property {boolean} dirty
 * @property {unknown} [value] The clean value.
 * @property {unknown} [entered] What was entered, where that differs.
 * @property {true} [cleared] It is a required object of the host's that was unset whole.
 * @property {string} [reason]
 * @property {Choice[]} [options]
 * @property {Choice[]} [picked] For a lean client: the labelled picks among more than 50 fixed options.
 * @property {string} [label] Only if it quotes answers, and so for `hint` and a note's `text`.
 * @property {string} [hint]
 * @property {string} [text]
 * @property {Record<string, string>} [html] Those of the three that are Markdown, as safe HTML.
 */

/** @typedef {{ value: unknown, label?: string, exclusive?: true }} Choice */

/**
 * A file that is on its way, or that did not get there.
 * @typedef {object} Upload
 * @property {string} name
 * @property {number} size
 * @property {number} sent
 * @property {Issue} [issue] Why it failed.
 * @property {boolean} [canRetry] Whether another try may help. If so, it holds back a submit until it is cancelled.
 * @property {() => void} cancel
 * @property {() => void} retry
 */

/**
 * @typedef {object} UploadOptions
 * @property {boolean} [multiple] Adds to the field's files. Otherwise the new one takes the place of the old.
 * @property {number} [maxBytes] Refuses a larger file without sending it.
 * @property {{ tooLarge?: string, failed?: string }} [messages] For what the server has no chance to word.
 */

/**
 * What the client adds to a field's state.
 * @typedef {object} FieldView
 * @property {unknown} input What an input should hold. An older reply never replaces newer typing here.
 * @property {boolean} awaiting Whether the server has yet to take the latest edit.
 * @property {Issue[]} shown The issues to display now: all once touched, and before that a slow check's.
 * @property {number[]} [rows] A list's row ids, in order.
 * @property {Upload[]} [uploads]
 */

/** @typedef {FieldState & FieldView} Field */
/** @typedef {{ title?: string, html?: Record<string, string> }} Titled */

/**
 * @typedef {object} FormState
 * @property {"connecting" | "online" | "offline" | "closed"} connection
 * @property {Status} status
 * @property {boolean} dirty
 * @property {boolean} submitting
 * @property {Issue[]} [issues] Those of the form itself.
 * @property {({ name: string, status: Status, visibility: Visibility } & Titled)[]} [steps]
 * @property {string} [title] Only if it quotes answers.
 * @property {Record<string, string>} [html]
 * @property {string} [shape] Differs after a reconnect if the form has gained, lost or retyped a field.
 * @property {string} [draft] The token that resumes this form, while drafts are on.
 * @property {boolean} [resumed] Whether the latest connection found the draft that it asked for.
 * @property {boolean} [saved] False while the draft lacks the latest change.
 */

/**
 * @typedef {object} Submitted
 * @property {"accepted" | "refused" | "offline" | "unknown"} outcome `offline`: it was not sent. `unknown`: it was
 *   sent and the answer was lost, so it may have been taken.
 * @property {Issue[]} issues
 * @property {unknown} [value] The reply of the server's handler.
 * @property {string} [redirect]
 */

/**
 * Edits on top of the host's initial values.
 * @typedef {object} Recovery
 * @property {Record<string, unknown>} [values]
 * @property {Record<string, unknown>} [fields] Values by path.
 * @property {string[]} [unset]
 * @property {string[]} [touched]
 * @property {Record<string, number[]>} [rows]
 */

/**
 * @typedef {object} Options
 * @property {string} [locale]
 * @property {string} [converters] `text` for what people type. The default, `json`, converts nothing.
 * @property {boolean | string} [draft] True to start a draft, or a token to resume one.
 * @property {boolean} [lean] Leaves fixed options out of the fields' states. `describe` has them.
 * @property {Recovery} [start] What has been entered already.
 * @property {number} [messageBytes] The server's limit on one message: 1 MiB.
 * @property {number} [timeout] The milliseconds of silence after a request that count as a lost connection: 15,000.
 * @property {(error: { code: string, message: string }) => void} [onError] Hears of each refused request.
 */

/** @typedef {{ op: string, id?: number, path?: string, value?: unknown, [key: string]: unknown }} ClientRequest */

/**
 * @typedef {object} ServerMessage
 * @property {string} type
 * @property {number} ack
 * @property {number | null} [id]
 * @property {Partial<FormState>} [form]
 * @property {Record<string, FieldState | null>} [fields]
 * @property {Record<string, number[] | null>} [rows]
 */

export const DEFAULT_MESSAGE_BYTES = 1 << 20;
