#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "support/diagnostic.hpp"

namespace menagerie {

/// Where a running program's input, output and messages go.
class Host {
public:
    virtual ~Host() = default;

    /// Writes program output. Returns false if it could not be written.
    virtual bool write(std::string_view bytes) = 0;
    /// Passes on any output that was held back. Returns false if it could not be written.
    virtual bool flush() { return true; }
    /// The next line of input without its line end, or nothing at the end of input or once the program is to stop.
    virtual std::optional<std::string> readLine() = 0;
    virtual void report(const Diagnostic& diagnostic) = 0;
    /// One line of `--trace`, without a line break.
    virtual void trace(std::string_view line) = 0;
};

}  // namespace menagerie
