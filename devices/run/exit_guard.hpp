#pragma once

namespace shortwave {

class Supervisor;

// Some applications call exit() with a device still open, which would leave a radio streaming, or keyed.
void shutDownAtExit(Supervisor& radio);
void forgetAtExit(Supervisor& radio);

}  // namespace shortwave
