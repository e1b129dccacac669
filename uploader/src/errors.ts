/** Its message names the cause and the fix. */
export class UploadError extends Error {
  override name = 'UploadError'

  constructor(message: string) {
    super(message)
    // Bundlers print the stack, which would bury the message under frames that are no use to the reader.
    this.stack = message
  }
}

/** The fault lies with one file, so the others can still be uploaded. */
export class FileRefusal extends UploadError {}
