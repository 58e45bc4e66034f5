#pragma once

#include <menagerie/yazoo.h>

#include "support/host.hpp"

namespace menagerie::embedding {

/// Sends a script's input and output to the host's callbacks, or where it has none, to C's standard streams, so that
/// they stay in order with the host's own.
class CallbackHost final : public Host {
public:
    explicit CallbackHost(const YazooOptions& options) : options_(options) {}

    bool write(std::string_view bytes) override;
    bool flush() override;
    std::optional<std::string> readLine() override;
    void report(const Diagnostic& diagnostic) override;
    void trace(std::string_view line) override;

private:
    const YazooOptions& options_;
};

}  // namespace menagerie::embedding
