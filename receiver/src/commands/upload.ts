import type { Command } from 'commander'

export function addUploadCommand(_program: Command): void {}
