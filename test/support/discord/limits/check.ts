import { z } from 'zod';
import { invalidForm } from '../errors.ts';

/** Parses what the bot sent, or refuses it as Discord does, naming each field at fault. */
export function check<T>(schema: z.ZodType<T>, body: unknown): T {
  const result = schema.safeParse(body);
  if (result.success) return result.data;
  const faults = result.error.issues.map((issue) => `${issue.path.join('.') || 'body'}: ${issue.message}`);
  throw invalidForm(faults.join('; '));
}

export const text = (max: number): z.ZodString => z.string().min(1).max(max).regex(/\S/, 'is blank');

export const allDifferent = (values: unknown[]): boolean => new Set(values).size === values.length;

export const totalLength = (texts: unknown[]): number => texts.join('').length;
