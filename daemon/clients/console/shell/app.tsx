import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { useCell } from '../data/cell.js';
import { login, resume } from '../data/session.js';
import { DialogHost } from '../ui/dialog.js';
import { Toasts } from '../ui/toasts.js';
import { Frame } from './frame.js';
import { HostScope } from './host-scope.js';
import { LoginPage } from './login-page.js';

export function App(): VNode {
  const { session, notice, isResuming } = useCell(login);
  useEffect(resume, []);
  if (isResuming) return <p class="loading">Loading…</p>;
  if (session === undefined) return <LoginPage notice={notice} />;
  return (
    <HostScope session={session}>
      <Frame />
      <DialogHost />
      <Toasts />
    </HostScope>
  );
}
