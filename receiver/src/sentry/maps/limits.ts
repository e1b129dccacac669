const MIB = 1_048_576

/** The chunk size that the tools are told to use. It fits a proxy that takes only 1 MB, as nginx does by default. */
export const CHUNK_BYTES = MIB / 2
/** Of one request's chunks together, as sent and as unpacked. */
export const MAX_REQUEST_BYTES = 8 * MIB
export const MAX_CHUNKS_PER_REQUEST = 64

export const MAX_BUNDLE_BYTES = 256 * MIB
export const MAX_BUNDLE_CHUNKS = 4096
export const MAX_BUNDLE_ENTRIES = 10_000
export const MAX_UNPACKED_BYTES = 512 * MIB
export const MAX_MANIFEST_BYTES = 4 * MIB
export const MAX_MANIFEST_VALUES = 10 * MAX_BUNDLE_ENTRIES
