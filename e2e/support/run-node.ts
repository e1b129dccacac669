import { execFile } from 'node:child_process'

/** Gives all that can be seen of a process from outside, less its pid. */
export function runNode(args: string[], env = {}) {
  return new Promise<{ code: number | null; signal: string | null; stdout: string; stderr: string }>((resolve) => {
    const child = execFile(process.execPath, args, { env: { ...process.env, ...env } }, (_error, stdout, stderr) =>
      resolve({
        code: child.exitCode,
        signal: child.signalCode,
        stdout,
        stderr: stderr.replaceAll(`node:${child.pid}`, 'node'),
      }),
    )
  })
}
