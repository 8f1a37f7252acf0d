import { GameError } from './adapter.ts';

/** How messages name a game's console and the settings that a user should check. */
export interface ConsoleNames {
  console: string;
  portSetting: string;
  passwordSetting: string;
}

export function wrongPassword(names: ConsoleNames): GameError {
  return new GameError(
    'password',
    `The server did not accept the password: check it against ${names.passwordSetting}.`,
  );
}

export function hungUpAtLogin(names: ConsoleNames): GameError {
  return new GameError(
    'password',
    `The server hung up at the login, which means a wrong password unless it is restarting: check it against ${names.passwordSetting}.`,
    true,
  );
}

export function wrongGame(names: ConsoleNames): GameError {
  return new GameError(
    'wrong_game',
    `That port does not answer like ${names.console}: check the game, and the port against ${names.portSetting}.`,
  );
}

export function loginTimedOut(names: ConsoleNames): GameError {
  return new GameError(
    'timeout',
    `Connecting timed out: check the host, that a firewall lets this machine in, and the port against ${names.portSetting}.`,
  );
}

export function replyTimedOut(): GameError {
  return new GameError('timeout', 'The server timed out in answering: check that it has not frozen.');
}

export function oversize(): GameError {
  return new GameError(
    'oversize',
    'The server sent more than any real reply holds: check its log for a mod that floods the console.',
  );
}

export function closedByUs(): GameError {
  return new GameError('closed', 'Gatehouse closed the connection.');
}

/** `code` is the socket's error code, if it had one. */
export function connectionLost(names: ConsoleNames, code: string | undefined, connected: boolean): GameError {
  if (connected)
    return new GameError('closed', 'The server closed the connection: check that it is still running.');
  if (code === 'ETIMEDOUT') return loginTimedOut(names);
  if (code === 'ECONNREFUSED') {
    return new GameError(
      'refused',
      `The connection was refused: check that the server is running, and the port against ${names.portSetting}.`,
    );
  }
  return new GameError(
    'unreachable',
    `The server cannot be reached (${code ?? 'no route'}): check the host and this machine's network.`,
  );
}
