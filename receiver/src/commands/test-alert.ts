import type { Command } from 'commander'

export function addTestAlertCommand(_program: Command): void {}
