/** A failure that the user can mend. Its message names the file, the cause and the remedy. */
export class GoniotagError extends Error {
  /** The name shown before the message. */
  override name = "GoniotagError";
}

/** A wrong flag or option, as opposed to a wrong file. Commands exit with 2 for it. */
export class UsageError extends GoniotagError {
  /** The name shown before the message. */
  override name = "UsageError";
}
