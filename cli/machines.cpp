#include "machines.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include "beast/toolchain.hpp"
#include "bridge/bridge.hpp"
#include "myst/toolchain.hpp"
#include "yazoo/library/entry.hpp"
#include "yazoo/toolchain/toolchain.hpp"

namespace menagerie::cli {
namespace {

template <typename Made>
std::unique_ptr<Toolchain> make(const auto&... options) {
    return std::make_unique<Made>(options...);
}

constexpr Machine kYazoo{"Yazoo", "hob",
                         [](const Invocation&) { return yazoo::makeToolchain(bridge::libraryEntries()); }};
constexpr Machine kBeast{"BEAST", "beast", [](const Invocation& it) { return make<beast::Toolchain>(it.beast); }};
constexpr Machine kMyst{"Myst", "mtc", [](const Invocation&) { return make<myst::Toolchain>(); }};

constexpr auto kKinds = std::to_array<FileKind>({
    {"zoo", &kYazoo, ProgramForm::Source},
    {"hob", &kYazoo, ProgramForm::Bytecode},
    {"basm", &kBeast, ProgramForm::Source},
    {"beast", &kBeast, ProgramForm::Bytecode},
    {"masm", &kMyst, ProgramForm::Source},
    {"mtc", &kMyst, ProgramForm::Bytecode},
});

}  // namespace

const FileKind* findKind(std::string_view ending) {
    const auto lower = [](unsigned char letter) { return std::tolower(letter); };
    for (const FileKind& kind : kKinds) {
        if (std::ranges::equal(ending, kind.ending, {}, lower)) return &kind;
    }
    return nullptr;
}

const FileKind* findKindOfPath(std::string_view path) {
    const std::size_t dot = path.rfind('.');
    return dot == std::string_view::npos ? nullptr : findKind(path.substr(dot + 1));
}

const FileKind& defaultKind() { return kKinds.front(); }

std::string listKinds() {
    std::string list;
    for (const FileKind& kind : kKinds) list.append(list.empty() ? "" : ", ").append(kind.ending);
    return list;
}

}  // namespace menagerie::cli
