import { type APIInteraction, InteractionType } from 'discord.js';
import type { MemberActor } from '../../access/actor.ts';
import type { Button } from '../../access/outbox/message.ts';
import type { App } from '../../db/app.ts';
import { notFound, Question } from '../../platform/errors.ts';
import { recordedNames } from '../../players/usernames.ts';
import type { Channels } from '../channels.ts';
import type { Action, Command, Context, Registry } from '../command.ts';
import { customId, toModal } from '../payload.ts';
import type { Form, Reply, Response } from '../reply.ts';
import { type Call, callOf, formOf } from './call.ts';
import { type Asked, loadDraft, saveDraft } from './drafts.ts';
import { failureReply } from './failure.ts';
import type { LiveReplies } from './live.ts';
import { digestsOf, withTyped } from './prefilled.ts';
import { askedOf, isPick, withPick } from './question.ts';
import type { Place, Responder } from './responder.ts';
import { questionFor, readForm, readOptions } from './typed.ts';

/** Discord allows 3 s for the first response. Most commands answer sooner than this, and need no other. */
const DEFER_AFTER_MS = 500;
/** A deferral rules a modal out, so a press that is meant to open one is given longer. */
const DEFER_MODAL_AFTER_MS = 2_000;
const PROGRESS_EVERY_MS = 1_000;
/** The action that runs a draft again. Its arguments are the draft's id and the answer. */
const AGAIN = 'again';

export type Request = Exclude<
  APIInteraction,
  { type: InteractionType.Ping | InteractionType.ApplicationCommandAutocomplete }
>;

export interface Services {
  app: App;
  registry: Registry;
  commands: Map<string, Command>;
  channels: Channels;
  live: LiveReplies;
  /** `orgId` is the org that a button names, for when it was pressed in a DM. */
  actorOf(interaction: APIInteraction, orgId?: string): Promise<MemberActor>;
}

/** One command, press or submission, from its arrival to its reply. */
export class Exchange {
  readonly #services: Services;
  readonly #request: Request;
  readonly #responder: Responder;
  #call: Call;
  #place: Place;
  #actor: MemberActor | undefined;
  #answer: string | undefined;
  #form: Record<string, string> | undefined;
  /** What was typed into the modal that is being opened again. */
  #typedBefore: Record<string, string> | undefined;
  #picked: Record<string, string> | undefined;
  #progressAt = 0;

  constructor(services: Services, request: Request, responder: Responder) {
    this.#services = services;
    this.#request = request;
    this.#responder = responder;
    this.#call = callOf(request);
    const pressedAgain = this.#call.name === AGAIN && request.type === InteractionType.MessageComponent;
    this.#place = request.message && (pressedAgain || this.#action()?.update) ? 'replace' : 'new';
    if (request.type === InteractionType.ModalSubmit) this.#form = formOf(request.data);
  }

  /** The command or action that ran. */
  get name(): string {
    return this.#call.name;
  }

  async complete(): Promise<void> {
    const { app, live } = this.#services;
    const askedAt = app.clock.now();
    const reopens =
      this.#call.kind === 'action' && this.#call.name === AGAIN && this.#call.args[1] === 'reopen';
    const defer = (): void => this.#quietly(this.#responder.defer(this.#place));
    const timer = setTimeout(defer, reopens ? DEFER_MODAL_AFTER_MS : DEFER_AFTER_MS);
    let reply: Reply;
    try {
      const response = await this.#run();
      if ('fields' in response && (await this.#openModal(response))) return;
      reply = await this.#withChoices(
        'fields' in response
          ? {
              text: 'That took a moment. Press Continue to go on.',
              choices: [{ label: 'Continue', answer: 'reopen' }],
            }
          : response,
      );
    } catch (error) {
      // The message that was pressed may be one that everyone sees, and may still be wanted. One that shows
      // progress has been overwritten already, and must not go on saying that work is under way.
      if (this.#progressAt === 0) this.#place = 'new';
      reply = await this.#refuse(error).catch((another: unknown) => failureReply(app, another, false));
    } finally {
      clearTimeout(timer);
    }

    // Discord limits the size of a whole message, so each further file goes in one of its own.
    const [first, ...further] = reply.files ?? [];
    await this.#responder.send({ ...reply, files: first ? [first] : [] }, this.#place);
    for (const file of further) await this.#responder.followUp({ text: '', files: [file] });
    if (reply.refresh && this.#actor) {
      live.watch(this.#actor.orgId, askedAt, reply, (next) => this.#responder.send(next, this.#place));
    }
  }

  async #readTyped(actor: MemberActor): Promise<void> {
    const { app, commands, channels } = this.#services;
    const guildId = this.#request.guild_id;
    const typist = {
      app,
      actor,
      nameOf: guildId ? channels.namesIn(guildId) : recordedNames(app.db, actor.orgId),
    };
    const call = this.#call;
    const command = commands.get(call.name);
    if (this.#form) this.#form = await readForm(typist, this.#form);
    if (call.kind === 'command' && command) {
      this.#call = { ...call, options: await readOptions(typist, command, call.options) };
    }
  }

  async #refuse(thrown: unknown): Promise<Reply> {
    const { app, commands } = this.#services;
    const call = this.#call;
    const command = commands.get(call.name);
    const question =
      call.kind === 'command' && command && this.#actor
        ? await questionFor(app, this.#actor, command, { ...call.options, ...this.#form }, thrown)
        : undefined;
    const error = question ?? thrown;
    const reply = failureReply(app, error, this.#form !== undefined);
    return this.#withChoices(reply, error instanceof Question ? askedOf(error) : undefined);
  }

  async #run(): Promise<Response> {
    const { app, registry, commands, channels, actorOf } = this.#services;
    let orgId = this.#call.kind === 'action' && this.#action()?.anywhere ? this.#call.args[0] : undefined;
    if (this.#call.kind === 'action' && this.#call.name === AGAIN)
      orgId = await this.#restore(this.#call.args);
    if (this.#answer === 'cancel') return { text: 'Cancelled. Nothing was changed.' };

    this.#actor = await actorOf(this.#request, orgId);
    await this.#readTyped(this.#actor);
    const context: Context = {
      app,
      registry,
      channels,
      actor: this.#actor,
      answer: this.#answer,
      confirmed: this.#answer?.startsWith('confirm') ?? false,
      picked: this.#picked ?? {},
      form: this.#form,
      progress: (text) => this.#progress(text),
    };
    const call = this.#call;
    const command = commands.get(call.name);
    if (call.kind === 'command' && command) return command.run(context, call.options);
    const action = this.#action();
    if (call.kind === 'action' && action) {
      return action.run({ ...context, args: call.args.slice(action.anywhere ? 1 : 0), values: call.values });
    }
    throw notFound(
      'This version of Gatehouse does not know that command or button. /help lists what it can do.',
    );
  }

  /** Takes up a stored call in place of the press that named it, and gives its org. */
  async #restore([id = '', answer = '']: string[]): Promise<string> {
    const userId = (this.#request.member?.user ?? this.#request.user)?.id ?? '';
    const worksOnce = isPick(answer) || /^(confirm|cancel)/.test(answer);
    const stored = await loadDraft(this.#services.app, userId, id, worksOnce);
    const draft = isPick(answer) ? withPick(stored, answer) : stored;
    this.#call = draft.call;
    this.#picked = draft.picked;
    if (answer === 'reopen') this.#typedBefore = draft.form;
    else {
      this.#answer = answer && !isPick(answer) ? answer : undefined;
      this.#form ??= draft.form;
    }
    return stored.orgId;
  }

  /** False when it is too late for a modal. */
  async #openModal(form: Form): Promise<boolean> {
    const call = this.#call;
    const fields = withTyped(form.fields, this.#typedBefore, this.#picked);
    const digests = digestsOf(form.fields);
    const isPrefilled = Object.keys(digests).length > 0;
    if (isPrefilled) this.#picked = { ...this.#picked, ...digests };
    const id =
      call.kind === 'action' && call.values.length === 0 && !isPrefilled
        ? customId(call.name, call.args)
        : customId(AGAIN, [await this.#saveDraft()]);
    if (this.#responder.acknowledged) {
      this.#place = 'new';
      return false;
    }
    await this.#responder.openModal(toModal({ ...form, fields }, id));
    return true;
  }

  async #withChoices(reply: Reply, asked?: Asked): Promise<Reply> {
    if (!reply.choices?.length) return reply;
    const draftId = await this.#saveDraft(asked);
    const cancellable = asked || reply.choices.some(({ answer }) => answer.startsWith('confirm'));
    const buttons = [...reply.choices, ...(cancellable ? [{ label: 'Cancel', answer: 'cancel' }] : [])].map(
      ({ label, answer }): Button => ({
        label,
        action: AGAIN,
        args: [draftId, answer],
        style: answer.startsWith('confirm') ? 'danger' : undefined,
      }),
    );
    return { ...reply, buttons: [...buttons, ...(reply.buttons ?? [])], refresh: undefined };
  }

  #saveDraft(asked?: Asked): Promise<string> {
    if (!this.#actor) throw new Error('There is nobody to keep a draft for.');
    return saveDraft(this.#services.app, this.#actor, {
      call: this.#call,
      form: this.#form,
      asked,
      picked: this.#picked,
    });
  }

  #action(): Action | undefined {
    const call = this.#call;
    return call.kind === 'action'
      ? this.#services.registry.actions.find(({ id }) => id === call.name)
      : undefined;
  }

  #progress(text: string): void {
    if (performance.now() - this.#progressAt < PROGRESS_EVERY_MS) return;
    this.#progressAt = performance.now();
    this.#quietly(this.#responder.send({ text: `⏳ ${text}` }, this.#place));
  }

  #quietly(sending: Promise<void>): void {
    sending.catch((err: unknown) => this.#services.app.log.warn({ err }, 'Discord did not take a response'));
  }
}
