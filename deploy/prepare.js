// npm runs this after `npm ci`, before `npm pack`, and in its own clone when it installs from a git URL.
import { execSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, realpathSync, renameSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const INSTALL = 'ci --ignore-scripts --no-audit --no-fund';
const env = { ...process.env, npm_config_global: 'false', npm_config_location: 'project' };
// Standard output is left to `npm pack`, which prints its file's name there.
const npm = (command, cwd) => execSync(`npm ${command}`, { cwd, env, stdio: ['ignore', 2, 2] });

/**
 * Installing from git with -g, npm passes -g on to the install that should fetch the clone's build tools. That
 * one fetches none, and swaps the half-installed package for a link to the clone, which is about to be deleted.
 * This removes the link, and gives the package's folder, whose dependencies must then be installed again.
 */
function unlinkGlobalInstall() {
  if (process.env.npm_config_global !== 'true' || !process.env._PACOTE_NO_PREPARE_) return;
  const target = join(execSync('npm root --global', { encoding: 'utf8' }).trim(), 'gatehouse');
  if (!existsSync(target) || realpathSync(target) !== realpathSync('.')) return;
  unlinkSync(target);
  mkdirSync(target, { recursive: true });
  // What came through the link is still being written, so it can be moved but not yet deleted.
  if (existsSync('node_modules')) renameSync('node_modules', '.misplaced');
  return target;
}

// First of all, as npm may still be unpacking through the link.
const emptied = unlinkGlobalInstall();
if (!existsSync('node_modules/typescript')) npm(`${INSTALL} --include=dev`);
npm('run build');
if (emptied) {
  // Node looks here before the package's own node_modules, in which npm may still be at work.
  const folder = join(emptied, 'dist');
  mkdirSync(folder, { recursive: true });
  for (const file of ['package.json', 'package-lock.json']) copyFileSync(file, join(folder, file));
  npm(`${INSTALL} --omit=dev --prefix .`, folder);
}
