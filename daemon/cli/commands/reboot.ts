import type { Command } from '../command.js';
import { powerCommand } from '../power.js';

export const command: Command = powerCommand('reboot', 'Reboot a host');
