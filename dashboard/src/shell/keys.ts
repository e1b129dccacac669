import { onScopeDispose } from 'vue'

const MOVES = 'jk[]'

/** Single-key shortcuts, for as long as the calling component lives. They rest while a field has the focus, or a dialog is open. */
export function useKeys(actions: Record<string, () => unknown>): void {
  function onKey(event: KeyboardEvent): void {
    const isTyping =
      event.target instanceof Element && event.target.matches('select, textarea, input:not([type=checkbox])')
    const action = actions[event.key]
    if (!action || isTyping || event.ctrlKey || event.metaKey || event.altKey) return
    if (document.querySelector('dialog[open]')) return
    event.preventDefault()
    // A key that is held would resolve one issue after another.
    if (!event.repeat || MOVES.includes(event.key)) action()
  }
  addEventListener('keydown', onKey)
  onScopeDispose(() => removeEventListener('keydown', onKey))
}
