#include "embedding/callback_host.hpp"

#include <cstdio>

#include "embedding/error_record.hpp"
#include "support/halt.hpp"

namespace menagerie::embedding {
namespace {

bool writeTo(std::FILE* stream, std::string_view bytes) {
    return std::fwrite(bytes.data(), 1, bytes.size(), stream) == bytes.size();
}

}  // namespace

bool CallbackHost::write(std::string_view bytes) {
    if (bytes.empty()) return true;
    return options_.write ? options_.write(options_.context, bytes.data(), bytes.size()) != 0 : writeTo(stdout, bytes);
}

bool CallbackHost::flush() { return options_.write != nullptr || std::fflush(stdout) == 0; }

std::optional<std::string> CallbackHost::readLine() {
    if (options_.readLine) {
        const char* const line = options_.readLine(options_.context);
        return line ? std::optional<std::string>(line) : std::nullopt;
    }
    flush();
    std::string line;
    int byte = 0;
    while ((byte = std::getchar()) != EOF && byte != '\n') {
        if (options_.maxMemory != 0) checkLineSize(line.size(), options_.maxMemory);
        line += static_cast<char>(byte);
    }
    if (byte == EOF && line.empty()) return std::nullopt;
    if (line.ends_with('\r')) line.pop_back();
    return line;
}

void CallbackHost::report(const Diagnostic& diagnostic) {
    ErrorRecord record;
    record.set(YAZOO_OK, diagnostic);
    if (options_.warn) return options_.warn(options_.context, &record.view());
    flush();
    writeTo(stderr, record.view().report);
}

void CallbackHost::trace(std::string_view line) {
    flush();
    writeTo(stderr, std::string(line) + '\n');
}

}  // namespace menagerie::embedding
