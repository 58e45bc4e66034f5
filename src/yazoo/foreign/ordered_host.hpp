#pragma once

#include <cstdio>

#include "support/host.hpp"

namespace menagerie::yazoo::foreign {

/// Keeps a script's output in order with what C code prints, which has a buffer of its own.
class OrderedHost final : public Host {
public:
    explicit OrderedHost(Host& host) : host_(host) {}

    /// From now on C may print at any moment, so no output is held back.
    void shareWithC() {
        isShared_ = true;
        host_.flush();
    }

    bool write(std::string_view bytes) override { return afterC().write(bytes) && (!isShared_ || host_.flush()); }
    bool flush() override { return afterC().flush(); }
    std::optional<std::string> readLine() override { return afterC().readLine(); }
    void report(const Diagnostic& diagnostic) override { afterC().report(diagnostic); }
    void trace(std::string_view line) override { afterC().trace(line); }

private:
    Host& afterC() {
        if (isShared_) std::fflush(stdout);
        return host_;
    }

    Host& host_;
    bool isShared_ = false;
};

}  // namespace menagerie::yazoo::foreign
