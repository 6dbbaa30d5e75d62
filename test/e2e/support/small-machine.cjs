// Preloaded into the server under test and its workers, to make the machine seem to have little memory.
if (process.env.TEST_MEMORY_BYTES) process.constrainedMemory = () => Number(process.env.TEST_MEMORY_BYTES);
