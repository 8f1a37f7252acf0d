import fc from 'fast-check';

// Every run tries the same cases, so a failure can be repeated. TEST_SEED tries others.
fc.configureGlobal({ seed: Number(process.env.TEST_SEED ?? 1) });
