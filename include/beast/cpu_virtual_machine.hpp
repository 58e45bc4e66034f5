#pragma once

#include <string>

#include "beast/virtual_machine.hpp"

namespace beast {

/// The ordinary machine. It holds no state of a run, so one can step many sessions.
class CpuVirtualMachine : public VirtualMachine {
public:
    bool step(VmSession& session, bool dryRun) override;

protected:
    /// Writes one coloured line with the local time to standard output.
    void message(MessageSeverity severity, const std::string& text) noexcept override;
};

}  // namespace beast
