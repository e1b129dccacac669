/** A random UUID. `crypto.randomUUID` is missing from pages served over plain HTTP. */
export function createId(): string {
  const random = crypto.getRandomValues(new Uint8Array(36))
  return 'xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx'.replace(/x/g, (_, index: number) => (random[index]! % 16).toString(16))
}
