// npm runs this after `npm ci`, before `npm pack`, and in its own clone when it installs from a git URL.
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const env = { ...process.env, npm_config_global: 'false', npm_config_location: 'project' };
const npm = (command) => execSync(`npm ${command}`, { env, stdio: ['ignore', 2, 2] });

// With -g, npm passes -g on to the install that should fetch the clone's build tools. So it fetches none, and
// links the clone, which it is about to delete, where the package is to go. This undoes both.
if (process.env.npm_config_global === 'true' && process.env._PACOTE_NO_PREPARE_) {
  const root = execSync('npm root --global', { encoding: 'utf8' }).trim();
  const link = join(root, 'gatehouse');
  if (existsSync(link) && realpathSync(link) === realpathSync('.')) {
    unlinkSync(link);
    mkdirSync(link);
  }
}
if (!existsSync('node_modules/typescript')) npm('ci --include=dev --ignore-scripts --no-audit --no-fund');
npm('run build');
