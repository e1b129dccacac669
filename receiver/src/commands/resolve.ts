import type { Command } from 'commander'

export function addResolveCommand(_program: Command): void {}
