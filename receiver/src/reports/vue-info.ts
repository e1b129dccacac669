/** Vue's `info` in words. */
export function hookName(info: string): string {
  return info
}
