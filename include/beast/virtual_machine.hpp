#pragma once

#include <string>

#include "beast/vm_session.hpp"

namespace beast {

/// Something that steps sessions, and filters its own log messages.
class VirtualMachine {
public:
    enum class MessageSeverity { Debug = 0, Info = 1, Warning = 2, Error = 3, Panic = 4 };

    virtual ~VirtualMachine() = default;

    /// Runs one instruction, or with `dryRun` only decodes and counts it. Returns false at the end of the program.
    /// A fault is thrown as a standard exception.
    virtual bool step(VmSession& session, bool dryRun) = 0;

    void setMinimumMessageSeverity(MessageSeverity severity) noexcept { minimumSeverity_ = severity; }
    void setSilent(bool silent) { silent_ = silent; }

protected:
    /// Gets each message that passes the filter.
    virtual void message(MessageSeverity severity, const std::string& text) noexcept = 0;

    void debug(const std::string& text) noexcept { filter(MessageSeverity::Debug, text); }
    void info(const std::string& text) noexcept { filter(MessageSeverity::Info, text); }
    void warning(const std::string& text) noexcept { filter(MessageSeverity::Warning, text); }
    void error(const std::string& text) noexcept { filter(MessageSeverity::Error, text); }
    void panic(const std::string& text) noexcept { filter(MessageSeverity::Panic, text); }

private:
    friend class CpuVirtualMachine;

    bool passes(MessageSeverity severity) const noexcept { return !silent_ && severity >= minimumSeverity_; }
    void filter(MessageSeverity severity, const std::string& text) noexcept {
        if (passes(severity)) message(severity, text);
    }

    MessageSeverity minimumSeverity_ = MessageSeverity::Info;
    bool silent_ = false;
};

}  // namespace beast
