import { ref } from 'vue'

/** The list that the reader last saw, with its filters, for the way back from an issue. */
export const lastList = ref<string>()
