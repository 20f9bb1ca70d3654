import { quote } from '../../common/phrase.js';
import { type Command, UsageError } from '../command.js';
import { COMPLETION_SCRIPTS } from '../completion/scripts.js';

const SHELLS = [...COMPLETION_SCRIPTS.keys()];

export const command: Command = {
  summary: 'Print the completion script for bash, zsh or fish',
  details:
    '`make install` puts all three in place. Otherwise, add `source <(deckhand completion bash)` to ~/.bashrc, ' +
    'the same with zsh to ~/.zshrc after compinit, or `deckhand completion fish | source` to config.fish.',
  args: '<shell>',
  choices: SHELLS,
  run({ out }, shell: string) {
    const script = COMPLETION_SCRIPTS.get(shell);
    if (script === undefined)
      throw new UsageError(`There is no completion for ${quote(shell)}: use ${SHELLS.join(', ')}`);
    out.result({ shell, script }, () => process.stdout.write(script));
  },
};
