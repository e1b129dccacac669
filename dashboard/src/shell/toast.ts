import { shallowRef } from 'vue'

const TOAST_MS = 8000

interface Toast {
  message: string
  action?: { label: string; run(): unknown }
}

export const toast = shallowRef<Toast>()
let timer: ReturnType<typeof setTimeout> | undefined

export function showToast(message: string, action?: Toast['action']): void {
  toast.value = { message, action }
  clearTimeout(timer)
  timer = setTimeout(() => (toast.value = undefined), TOAST_MS)
}
