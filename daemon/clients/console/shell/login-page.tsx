import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import { logIn } from '../data/session.js';
import { recall, remember } from '../data/storage.js';
import { SecretField, TextField } from '../ui/fields.js';
import { type Entries, Form } from '../ui/form.js';
import { Notice } from '../ui/status.js';
import { Brand } from './brand.js';

const METHODS = { key: 'API key', password: 'Password' };

export function LoginPage({ notice }: { notice?: string }): VNode {
  const [method, setMethod] = useState(recall('localStorage', 'login') === 'password' ? 'password' : 'key');
  useEffect(() => void (document.title = 'Log in · Deckhand'), []);
  useLayoutEffect(() => document.querySelector('input')?.focus(), [method]);
  const submit = async (entries: Entries): Promise<void> => {
    await logIn(
      method === 'key'
        ? { token: entries.text('key') }
        : { username: entries.text('username'), password: entries.exact('password') },
    );
    remember('localStorage', 'login', method);
  };
  return (
    <main class="login">
      <h1>
        <Brand />
      </h1>
      <section class="card">
        {notice && <Notice tone="warn">{notice}</Notice>}
        <div class="switch" role="group" aria-label="Log in with">
          {Object.entries(METHODS).map(([name, label]) => (
            <button key={name} type="button" aria-pressed={name === method} onClick={() => setMethod(name)}>
              {label}
            </button>
          ))}
        </div>
        <Form key={method} submit="Log in" onSubmit={submit}>
          {method === 'key' ? (
            <SecretField
              label="API key"
              name="key"
              required
              autocomplete="current-password"
              hint={
                <>
                  The first one is in <code>admin.key</code> in the state directory. On the host,{' '}
                  <code>deckhand keys</code> makes another.
                </>
              }
            />
          ) : (
            <>
              <TextField label="User name" name="username" required autocomplete="username" />
              <SecretField
                label="Password"
                name="password"
                required
                autocomplete="current-password"
                hint="Of an account on the host: root, or a member of an admin or operator group."
              />
            </>
          )}
        </Form>
      </section>
      <p class="muted">{location.host}</p>
    </main>
  );
}
