import type { VNode } from 'preact';
import { saveResponse } from '../../data/download.js';
import { useSession } from '../../data/hooks.js';
import { withQuery } from '../../data/query-string.js';
import { Button } from '../../ui/button.js';
import { CheckField } from '../../ui/fields.js';
import { confirmFirst, type Entries, Form } from '../../ui/form.js';
import { Card } from '../../ui/layout.js';
import { KeptBackups } from './backups.js';

export function Maintenance(): VNode {
  const { client, version } = useSession();
  const download = async (entries: Entries): Promise<void> =>
    saveResponse(
      await client.request('POST', withQuery('/api/backup', { skip_job_logs: !entries.isChecked('logs') })),
    );
  const restart = (): void =>
    confirmFirst({
      title: 'Restart the daemon?',
      text: 'Clients lose their link for a moment. Jobs and transfers go on.',
      verb: 'Restart',
      act: () => client.api('POST', '/api/restart'),
    });
  return (
    <>
      <Card title="Backup">
        <Form submit="Download a backup" onSubmit={download}>
          <p>
            One file with the daemon's database and state directory, not the data in your pools. It holds
            private keys and channel URLs, so keep it safe. <code>deckhand restore</code> brings it back.
          </p>
          <CheckField label="With the output of jobs" name="logs" value />
        </Form>
      </Card>
      <KeptBackups />
      <Card title="Daemon" actions={<Button onClick={restart}>Restart</Button>}>
        <p>Deckhand {version}. A restart reads the config file anew.</p>
      </Card>
    </>
  );
}
