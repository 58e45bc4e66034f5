#include "yazoo/foreign/linker.hpp"

#include <dlfcn.h>
#include <fmt/core.h>
#include <link.h>
#include <unistd.h>
#include <userfn.h>

#include <algorithm>

#include "support/suggest.hpp"
#include "yazoo/foreign/c_function.hpp"

namespace menagerie::yazoo::foreign {
namespace {

[[noreturn]] void failToFind(std::string detail) { fail(ErrorCode::CannotFindExternalFunction, std::move(detail)); }

/// The library's own record of the symbol at `address`, if it has one.
const ElfW(Sym) * symbolAt(void* address) {
    Dl_info info;
    void* symbol = nullptr;
    const bool found = dladdr1(address, &info, &symbol, RTLD_DL_SYMENT) != 0 && info.dli_saddr == address;
    return found ? static_cast<const ElfW(Sym)*>(symbol) : nullptr;
}

}  // namespace

void Linker::checkSandbox() const {
    if (sandbox_) failToFind("the sandbox allows no C routines");
}

void* Linker::open(const std::string& name, bool isPlugin) {
    checkSandbox();
    if (name.find('\0') != std::string::npos || (isPlugin && name.empty()))
        failToFind(fmt::format("{} is not the name of a file", quoted(name)));
    host_.shareWithC();
    // The system looks for a bare name only among its own libraries. Those come first, unless it is a plug-in.
    const bool isHere = name.find('/') == std::string::npos && !name.empty() && ::access(name.c_str(), F_OK) == 0;
    void* library = isPlugin && isHere ? nullptr : dlopen(name.empty() ? nullptr : name.c_str(), RTLD_NOW);
    if (library == nullptr && isHere) library = dlopen(("./" + name).c_str(), RTLD_NOW);
    if (library == nullptr) failToFind(fmt::format("cannot load {}: {}", quoted(name), printable(dlerror())));
    return library;
}

void Linker::loadPlugin(const std::string& path) {
    void* const library = open(path, true);
    if (std::ranges::find(plugins_, library) != plugins_.end()) return;
    void* const table = dlsym(library, "UserFunctionSet");
    if (table == nullptr) failToFind(fmt::format("{} is no plug-in: it has no UserFunctionSet", quoted(path)));
    const auto* const symbol = symbolAt(table);
    const std::size_t room =
        symbol == nullptr || symbol->st_size == 0 ? SIZE_MAX : symbol->st_size / sizeof(UserFunction);
    const auto* const entries = static_cast<const UserFunction*>(table);
    for (std::size_t index = 0; index < room && entries[index].name && entries[index].function; ++index) {
        routines_.push_back(entries[index].function);
        routinesByName_.emplace(entries[index].name, entries[index].function);
    }
    plugins_.push_back(library);
}

std::shared_ptr<NativeFunction> Linker::declare(const std::string& library, std::string_view prototype) {
    checkSandbox();
    Prototype parsed = parsePrototype(prototype);
    void* const address = dlsym(open(library, false), parsed.name.c_str());
    const auto* const symbol = address == nullptr ? nullptr : symbolAt(address);
    if (address == nullptr || (symbol != nullptr && ELF64_ST_TYPE(symbol->st_info) == STT_OBJECT))
        failToFind(
            fmt::format("{} has no function {}()", library.empty() ? "the program" : quoted(library), parsed.name));
    return makeCFunction(std::move(parsed), address);
}

Routine Linker::find(const BuiltinCall& call) const {
    const std::string_view noPlugin = plugins_.empty() ? ", as no plug-in is loaded" : "";
    if (isNumeric(call.data(0).kind)) {
        checkSandbox();
        const std::int64_t number = call.integer(0);
        if (number >= 1 && number <= std::ssize(routines_)) return routines_[number - 1];
        failToFind(fmt::format("there is no C routine number {}{}", number, noPlugin));
    }
    const std::string name = call.name(0);
    checkSandbox();
    if (const auto found = routinesByName_.find(name); found != routinesByName_.end()) return found->second;
    Suggester suggester(name);
    for (const auto& [known, routine] : routinesByName_) suggester.consider(known);
    failToFind(fmt::format("there is no C routine {}{}", quoted(name),
                           suggester.best() ? "; " + printable(suggester.hint()) : noPlugin));
}

int Linker::callRoutine(const BuiltinCall& call) {
    return runRoutine(call.space, find(call), call.arguments.subspan(1));
}

}  // namespace menagerie::yazoo::foreign
