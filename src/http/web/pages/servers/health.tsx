import type { Server } from '../../../../db/tables.ts';
import { isChecked } from '../../../../servers/check.ts';
import { Badge } from '../../kit/blocks.tsx';

export function Health({ server }: { server: Server }) {
  if (!server.host) return <Badge>Lists only</Badge>;
  if (!isChecked(server)) return <Badge tone="info">Checking</Badge>;
  if (!server.connectedAt) return <Badge tone="bad">Unreachable</Badge>;
  return server.lastError ? <Badge tone="warn">Refusing</Badge> : <Badge tone="good">Connected</Badge>;
}
