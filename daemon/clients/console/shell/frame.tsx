import type { VNode } from 'preact';
import { useEffect, useErrorBoundary, useLayoutEffect, useRef } from 'preact/hooks';
import { errorMessage } from '../../../common/errors.js';
import { useCell } from '../data/cell.js';
import { useModels, useSession } from '../data/hooks.js';
import type { Outage } from '../data/live.js';
import { LEVEL_NAMES } from '../data/level-names.js';
import { route } from '../data/route.js';
import { logOut } from '../data/session.js';
import { Button } from '../ui/button.js';
import { Icon } from '../ui/icon.js';
import { Badge, Notice } from '../ui/status.js';
import { formatTime } from '../ui/time.js';
import { toneOfAlerts } from '../views/alerts/severity.js';
import { Brand } from './brand.js';
import { HostPicker } from './host-picker.js';
import { type Section, SECTIONS } from './sections.js';
import { showShortcuts, useShortcuts } from './shortcuts.js';
import { nextTheme, theme } from './theme.js';

function Navigation({ current }: { current: Section }): VNode {
  const { data: alerts = [] } = useModels('PersistentAlert');
  const title = `${alerts.length > 0 ? `(${alerts.length}) ` : ''}${current.label} · Deckhand`;
  useEffect(() => void (document.title = title), [title]);
  return (
    <nav aria-label="Main">
      {SECTIONS.map(({ name, label }) => (
        <a key={name} href={`#/${name}`} aria-current={name === current.name && 'page'}>
          <Icon name={name} />
          <span>{label}</span>
          {name === 'alerts' && alerts.length > 0 && (
            <Badge tone={toneOfAlerts(alerts)}>{alerts.length > 99 ? '99+' : alerts.length}</Badge>
          )}
        </a>
      ))}
    </nav>
  );
}

function Account({ isDown }: { isDown: boolean }): VNode {
  const { user } = useSession();
  return (
    <div class="account">
      <span class={`link-state ${isDown ? 'bad' : 'good'}`}>{isDown ? 'Link down' : 'Live'}</span>
      <span class="user">
        <strong title={user.username}>{user.username}</strong>
        <small>
          {LEVEL_NAMES[user.access_level]} ({user.access_level} level)
        </small>
      </span>
      <span class="tools">
        <Button look="quiet" icon="theme" label={`Theme: ${useCell(theme)}`} onClick={nextTheme} />
        <Button look="quiet" icon="keyboard" label="Keyboard shortcuts" onClick={showShortcuts} />
        <Button look="quiet" icon="leave" label="Log out" onClick={logOut} />
      </span>
    </div>
  );
}

function OutageBanner({ outage: { since, isTotal } }: { outage: Outage }): VNode {
  return (
    <div class="link-down" role="alert">
      <strong>{isTotal ? 'The link to the daemon is down.' : 'Live updates have stopped.'}</strong>{' '}
      {isTotal
        ? `This was noticed on ${formatTime(since)}, and what you see is older.`
        : "The daemon's database may be down."}{' '}
      Reconnecting…
    </div>
  );
}

/** A view that fails leaves the rest of the console standing. */
function Guarded({ section: { View } }: { section: Section }): VNode {
  const [error] = useErrorBoundary(reportError) as unknown[];
  return error ? <Notice tone="bad">This view cannot be shown: {errorMessage(error)}</Notice> : <View />;
}

export function Frame(): VNode {
  const { path, query } = useCell(route);
  const { live, machineId } = useSession();
  const outage = useCell(live.outage);
  const section = SECTIONS.find(({ name }) => name === path[0]) ?? SECTIONS[0];
  const main = useRef<HTMLElement>(null);
  const focusView = (): void => {
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  };
  useShortcuts();
  useLayoutEffect(focusView, [path.join('/'), query.before]);
  return (
    <div class="frame">
      <button type="button" class="button skip" onClick={focusView}>
        Skip to the content
      </button>
      <header class="side">
        <Brand />
        <Navigation current={section} />
        <Account isDown={outage !== undefined} />
      </header>
      <div class="stage">
        {outage && <OutageBanner outage={outage} />}
        <main ref={main} tabIndex={-1}>
          <HostPicker />
          <Guarded key={`${section.name} ${machineId}`} section={section} />
        </main>
      </div>
    </div>
  );
}
