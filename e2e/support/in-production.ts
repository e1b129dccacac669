/** Vite keeps the `NODE_ENV` that it finds, and a test runner sets it to `test`. */
export async function inProduction<Result>(action: () => Promise<Result>): Promise<Result> {
  const before = process.env.NODE_ENV
  process.env.NODE_ENV = 'production'
  try {
    return await action()
  } finally {
    if (before === undefined) delete process.env.NODE_ENV
    else process.env.NODE_ENV = before
  }
}
