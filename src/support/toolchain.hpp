#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "support/host.hpp"
#include "support/run_options.hpp"
#include "support/statistics.hpp"
#include "support/stop_signal.hpp"

namespace menagerie {

enum class ProgramForm { Source, Bytecode };

/// A program as the user gave it.
struct ProgramFile {
    std::string name;  ///< For messages.
    ProgramForm form = ProgramForm::Source;
    std::string contents;  ///< Source is already UTF-8; bytecode is untouched.
};

/// How to write a Yazoo `.hob` file. The other machines' bytecode has one layout.
struct CompileOptions {
    bool strip = false;
    std::size_t wordSize = 8;
};

/// All that the command line asks of a machine. Whatever goes wrong is reported to the host.
/// Options that only one machine has are given to its toolchain's constructor.
class Toolchain {
public:
    virtual ~Toolchain() = default;

    /// If `Host::write` fails, the run ends with an error. A limit that ends the loading is thrown, as a `Halt`.
    [[nodiscard]] virtual ExitStatus run(ProgramFile file, const RunOptions& options, Host& host, StopSignal& stop,
                                         Statistics& statistics) const = 0;
    /// The contents of a bytecode file, or nothing if the program is bad.
    [[nodiscard]] virtual std::optional<std::string> compile(ProgramFile file, const CompileOptions& options,
                                                             Host& host) const = 0;
    /// The listing, or nothing if the program is bad.
    [[nodiscard]] virtual std::optional<std::string> disassemble(ProgramFile file, Host& host) const = 0;
    /// Reports errors and likely mistakes. Returns false if there was an error.
    [[nodiscard]] virtual bool check(ProgramFile file, Host& host) const = 0;
};

}  // namespace menagerie
