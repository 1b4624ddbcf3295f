#pragma once

// The application's log handler may block, or call the device. So it runs on a thread of its own, behind a bounded
// queue, and never on a radio's thread or under a lock of ours.
namespace shortwave::soapy {

void relayLogToSoapy();
// Waits until what has been logged so far is out, unless the handler is stuck. Hold no lock.
void flushLog();
// The same, if this thread has logged anything since.
void flushOwnLog();

}  // namespace shortwave::soapy
