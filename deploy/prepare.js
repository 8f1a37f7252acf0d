// npm runs this after `npm ci`, before `npm pack`, and in its own clone when it installs from a git URL.
import { execSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const INSTALL = 'ci --ignore-scripts --no-audit --no-fund';
const env = { ...process.env, npm_config_global: 'false', npm_config_location: 'project' };
// Standard output is left to `npm pack`, which prints its file's name there.
const npm = (command, cwd) => execSync(`npm ${command}`, { cwd, env, stdio: ['ignore', 2, 2] });

/**
 * Installing from git with -g, npm passes -g on to the install that should fetch the clone's build tools. That
 * one fetches none, and swaps the half-installed package for a link to the clone, which is about to be deleted.
 */
function mendGlobalInstall() {
  if (process.env.npm_config_global !== 'true' || !process.env._PACOTE_NO_PREPARE_) return;
  const target = join(execSync('npm root --global', { encoding: 'utf8' }).trim(), 'gatehouse');
  if (!existsSync(target) || realpathSync(target) !== realpathSync('.')) return;
  unlinkSync(target);
  mkdirSync(target);
  for (const file of ['package.json', 'package-lock.json']) copyFileSync(file, join(target, file));
  npm(`${INSTALL} --omit=dev --prefix .`, target);
}

if (!existsSync('node_modules/typescript')) npm(`${INSTALL} --include=dev`);
npm('run build');
mendGlobalInstall();
