import { isJsonObject } from '../../../common/json.js';

type Args = Record<string, unknown>;

/** A list on a page of the graphical client, which can be given one more row to carry an error. */
export interface PageList {
  /** The id of the request that fills it. The client also takes a reply under this id that it did not ask for. */
  readonly id: string;
  /** The ids of the requests that its buttons send. */
  readonly buttons?: readonly string[];
  /** The ids of further requests that it needs. */
  readonly reads?: readonly string[];
  /** The client asks again a while after each reply, so one that it did not ask for would double the rate. */
  readonly isPolled?: true;
  /** For a reply that the client would misread. */
  adapt?(reply: Args): Args;
  /** The reply that fills the list, with the error added. The row's name is one that no action accepts. */
  withError(reply: Args, text: string, request: Args): Args;
}

const ROW_NAME = '! Error';

/** The client neither wraps a cell nor widens most columns. */
function wrap(text: string, width = 60): string {
  const line = text.replace(/\s+/g, ' ');
  return line.match(new RegExp(`\\S.{0,${width - 2}}\\S(?= |$)|\\S{1,${width}}`, 'g'))?.join('\n') ?? '';
}

const objectAt = (reply: Args, key: string): Args => (isJsonObject(reply[key]) ? reply[key] : {});
const prefixed = (prefix: string, ...names: string[]): string[] => names.map((name) => prefix + name);

/** For a label, which takes text that looks like HTML for HTML. */
function asHtml(text: string): string {
  const escaped = wrap(text).replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<p>${escaped.replaceAll('\n', '<br>')}</p>`;
}

function rowUnder(key: string, row: (text: string) => Args, width?: number): PageList['withError'] {
  return (reply, text) => ({
    ...reply,
    [key]: { ...objectAt(reply, key), [ROW_NAME]: row(wrap(text, width)) },
  });
}

/** For a list that adds a row at its end, out of sight: the error stands in the rows that the button was used on. */
function descriptionUnder(key: string, namesIn: string): PageList['withError'] {
  return (reply, text, request) => {
    const rows = { ...objectAt(reply, key) };
    const named = [request[namesIn]]
      .flat()
      .filter((name) => typeof name === 'string' && Object.hasOwn(rows, name));
    for (const name of named.length > 0 ? named.map(String) : [ROW_NAME])
      rows[name] = { name, ...objectAt(rows, name), description: wrap(text) };
    return { ...reply, [key]: rows };
  };
}

function packageRow(key: string): PageList['withError'] {
  return (_reply, text) => ({ [key]: { [ROW_NAME]: { name: ROW_NAME, comment: asHtml(text) } } });
}

function checkWithError(reply: Args, text: string): Args {
  const check = objectAt(reply, 'checkupdates');
  if ('checking' in reply || check.status === 'updaterunning') return reply;
  // Only this status shows the list. Its one row with room for a text starts with "Major OS Update:".
  const { version: earlier = 'none' } = objectAt(check, 'majorupgrade');
  const majorupgrade = { name: ROW_NAME, version: `${String(earlier)}\n${wrap(text, 80)}` };
  return { checkupdates: { ...check, status: 'updatesavailable', majorupgrade } };
}

/** The client draws a status that it does not know as an empty list of updates. */
function adaptCheck(reply: Args): Args {
  const { status, error } = objectAt(reply, 'checkupdates');
  // Without `checkupdates` it goes on saying that it checks, and asks again when the job has finished.
  if (status === 'checkingforupdates') return { checking: 'true' };
  if (status === 'notchecked')
    return checkWithError(reply, 'Unknown: no check has run, and only an admin can start one');
  return status === 'checkfailed' ? checkWithError(reply, `The check failed: ${String(error)}`) : reply;
}

const PRESERVER = 'sysadm_client_LP_';
const IOHYVE = 'client_page_iohyve_';

export const PAGE_LISTS: readonly PageList[] = [
  {
    id: `${PRESERVER}list_snaps`,
    buttons: prefixed(PRESERVER, 'create_snap', 'remove_snap', 'revert_snap'),
    reads: prefixed(PRESERVER, 'list_zpools', 'list_datasets'),
    // Without an @ its name shows as empty, and the buttons pass over it.
    withError: rowUnder('listsnap', (comment) => ({ comment })),
  },
  {
    id: `${PRESERVER}list_replication`,
    buttons: ['add', 'remove', 'start', 'init'].map((verb) => `${PRESERVER}${verb}_replication`),
    withError: rowUnder('listreplication', (user) => ({ dataset: ROW_NAME, user }), 30),
  },
  {
    id: `${PRESERVER}list_schedules`,
    buttons: [`${PRESERVER}change_schedules`],
    // Text in either of the wider columns would count as a schedule, and disable a button.
    withError: rowUnder('listcron', (keep) => ({ keep }), 13),
  },
  {
    id: `${PRESERVER}list_settings`,
    buttons: [`${PRESERVER}save_settings`],
    // The choice of when to send mail shows an unknown value, and is the one field where saving that is refused.
    withError: (reply, email) => ({ settings: { ...objectAt(reply, 'settings'), email } }),
  },
  {
    id: 'sysadm_services_list',
    buttons: prefixed('sysadm_services_', 'start', 'stop', 'restart', 'enable', 'disable'),
    withError: descriptionUnder('services', 'services'),
  },
  {
    id: 'beadm_auto_page_list',
    buttons: prefixed(
      'beadm_auto_page_',
      'create',
      'clone',
      'delete',
      'rename',
      'mount',
      'unmount',
      'activate',
    ),
    // The list is sorted by date as text, downward.
    withError: rowUnder('listbes', (nick) => ({ nick, date: 'now' })),
  },
  {
    id: 'page_task_man_taskquery',
    buttons: ['page_task_man_kill_proc'],
    reads: prefixed('page_task_man_', 'mem_check', 'cpu_check', 'cputemp_check'),
    isPolled: true,
    // In place of the process id, since the last column gets no room. The list is sorted by wcpu, downward.
    withError: (reply, text) => ({
      procinfo: { ...objectAt(reply, 'procinfo'), [`! ${wrap(text, 40)}`]: { wcpu: 'inf' } },
    }),
  },
  {
    id: '_sysadm_client_page_device_info',
    withError: (_reply, text) => ({ deviceinfo: { [ROW_NAME]: { class: wrap(text) } } }),
  },
  {
    id: '_sysadm_client_page_sysctl_info',
    withError: rowUnder('sysctllist', (description) => ({ description })),
  },
  {
    id: 'client_ssl_page_list',
    buttons: ['client_ssl_page_revoke'],
    withError: (reply, text) => ({ ...reply, [`! ${wrap(text)}`]: {} }),
  },
  {
    id: 'page_updates_checkup',
    buttons: prefixed(
      'page_updates_',
      'startup',
      'stop_updates',
      'apply_updates',
      'save_settings',
      'chbranch',
    ),
    adapt: adaptCheck,
    withError: checkWithError,
  },
  { id: 'sysadm_pkg_auto_pkg_search', withError: packageRow('pkg_search') },
  { id: 'sysadm_pkg_auto_list_browse', withError: packageRow('pkg_info') },
  {
    id: 'sysadm_pkg_auto_pkg_install_verify',
    // The client asks whether to go ahead even after an error. With a conflict, neither of its buttons installs.
    withError: (_reply, text) => ({ pkg_install_verify: { conflicts: [text] } }),
  },
  {
    id: `${IOHYVE}list_iso`,
    buttons: prefixed(IOHYVE, 'iso_fetch', 'iso_rename', 'iso_remove'),
    withError: ({ listisos }, text) => ({
      listisos: [`! ${wrap(text)}`, ...(Array.isArray(listisos) ? (listisos as unknown[]) : [])],
    }),
  },
  {
    id: `${IOHYVE}list_vm`,
    buttons: prefixed(IOHYVE, 'vm_start', 'vm_stop'),
    withError: descriptionUnder('listvms', 'name'),
  },
  {
    id: `${IOHYVE}setup_options_nic`,
    buttons: [`${IOHYVE}setup`],
    reads: prefixed(IOHYVE, 'is_setup', 'setup_options_zfs'),
    // The first entry of the choice of interfaces, which is the one on show.
    withError: (reply, description) => ({ ...reply, [ROW_NAME]: { is_active: 'true', description } }),
  },
];
