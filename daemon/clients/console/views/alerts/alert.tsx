import type { VNode } from 'preact';
import { isCoveredBy } from '../../../../common/silences.js';
import { useMachineNames, useSession } from '../../data/hooks.js';
import type { Alert, AlertSilence } from '../../data/models.js';
import { Button } from '../../ui/button.js';
import { openDialog } from '../../ui/dialog.js';
import { confirmFirst } from '../../ui/form.js';
import { Badge } from '../../ui/status.js';
import { capitalized } from '../../ui/text.js';
import { Age } from '../../ui/time.js';
import { toast } from '../../ui/toasts.js';
import { StorageLink } from '../storage/alert-link.js';
import { AlertDetails, OutsideLink } from './details.js';
import { SEVERITY_TONES } from './severity.js';
import { SilenceDialog } from './silences.js';

const WARNINGS = new Map([
  ['__roll_back_copy', 'This destroys what the alert names on the target, and cannot be undone.'],
  [
    '__set_copy_aside',
    'This renames the copy on the target and sends everything again, which takes time and space.',
  ],
]);

function isCustom({ key }: Alert): boolean {
  return key.startsWith('custom|');
}

function ActionButton({
  alert,
  label,
  action,
}: {
  alert: Alert;
  label: string;
  action: string;
}): VNode | null {
  const { client, can } = useSession();
  if (!action.startsWith('_')) {
    return (
      <OutsideLink class="button" href={action}>
        {label} ↗
      </OutsideLink>
    );
  }
  // Client actions open the editors of other programs, and every server action is an admin's.
  if (!action.startsWith('__')) return <small>“{label}” is for another client.</small>;
  if (!can('admin')) return null;

  const act = async (): Promise<void> => {
    await client.api('POST', `/api/alerts/${alert.id}/action/${encodeURIComponent(action)}`);
    toast(`${label}: done`);
  };
  // Whoever made a custom alert chose its labels, which need not say what a button does.
  const text = isCustom(alert) ? `This runs the server action ${action}.` : WARNINGS.get(action);
  return (
    <Button onClick={() => (text ? confirmFirst({ title: `${label}?`, text, verb: label, act }) : act())}>
      {label}
    </Button>
  );
}

function RelatedLink({ alert }: { alert: Alert }): VNode | null {
  const { job_id: jobId, item_id: itemId } = isCustom(alert) ? {} : alert.data;
  const [href, label] =
    typeof jobId === 'number'
      ? [`#/jobs/${jobId}`, 'Show the job']
      : itemId
        ? ['#/inventory/items?low=1', 'Show low stock']
        : [];
  return href === undefined ? null : (
    <a class="button" href={href}>
      {label}
    </a>
  );
}

export function AlertCard({ alert, silences }: { alert: Alert; silences: readonly AlertSilence[] }): VNode {
  const { client, can } = useSession();
  const { id, severity, message, details, actions, timestamp, times_seen: times, ttl } = alert;
  const machine = useMachineNames()(alert.machine_id);
  const tone = SEVERITY_TONES[severity];
  const silenceEnds = silences.filter((silence) => isCoveredBy(silence, alert)).map(({ ends_at }) => ends_at);
  return (
    <article class={`card alert ${tone}`} aria-labelledby={`alert-${id}`}>
      <header>
        <h2 id={`alert-${id}`}>{message}</h2>
        <Badge tone={tone}>{capitalized(severity)}</Badge>
      </header>
      <small>
        {machine && `${machine} · `}Raised <Age time={timestamp} />
        {times > 1 && [` · seen ${times} times, last `, <Age time={alert.last_seen} />]}
        {ttl !== null && [' · expires ', <Age time={timestamp + ttl} />]}
        {silenceEnds.length > 0 && [
          ' · ',
          <a href="#/alerts/silences">its silence</a>,
          ' ends ',
          <Age time={Math.max(...silenceEnds)} />,
        ]}
      </small>
      {details && <AlertDetails html={details} />}
      <div class="row">
        {Object.entries(actions).map(([label, action]) => (
          <ActionButton key={label} alert={alert} label={label} action={action} />
        ))}
        <StorageLink alert={alert} />
        <RelatedLink alert={alert} />
        {can('admin') && silenceEnds.length === 0 && (
          <Button look="quiet" onClick={() => openDialog(<SilenceDialog alert={alert} />)}>
            Silence
          </Button>
        )}
        {can('shop') && (
          <Button look="quiet" icon="check" onClick={() => client.api('DELETE', `/api/alerts/${id}`)}>
            Dismiss
          </Button>
        )}
      </div>
    </article>
  );
}
