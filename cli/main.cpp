#include <malloc.h>

#include <exception>
#include <new>

#include "arguments.hpp"
#include "commands.hpp"
#include "signals.hpp"
#include "support/halt.hpp"
#include "support/standard_host.hpp"

namespace menagerie::cli {
namespace {

/// The C library would keep freed blocks of up to 32 MB for itself, on top of a memory limit.
void giveLargeBlocksBack() {
#ifdef M_MMAP_THRESHOLD
    ::mallopt(M_MMAP_THRESHOLD, 1 << 20);
#endif
}

ExitStatus runCommandLine(std::vector<std::string> words) {
    installSignalHandlers();
    StopSignal stop;
    StandardHost host(stop);
    try {
        const Invocation invocation = parseArguments(std::move(words));
        if (invocation.run.maxMemory) giveLargeBlocksBack();
        host.limitLines(invocation.run.maxMemory);
        const ExitStatus status = execute(invocation, host, stop);
        if (host.flush() || status == ExitStatus::Interrupted) return status;
        return report({ExitStatus::RunTimeError, "cannot write the output: " + host.outputError().message()}, host);
    } catch (const Failure& failure) {
        return report(failure, host);
    } catch (const Halt& halt) {
        return report({halt.status, halt.message, halt.hint}, host);
    } catch (const std::bad_alloc&) {
        return report({ExitStatus::LimitReached, "out of memory"}, host);
    } catch (const std::exception& error) {
        return report({ExitStatus::RunTimeError, error.what()}, host);
    }
}

}  // namespace
}  // namespace menagerie::cli

int main(int argc, char** argv) {
    return static_cast<int>(menagerie::cli::runCommandLine({argv + (argc > 0 ? 1 : 0), argv + argc}));
}
