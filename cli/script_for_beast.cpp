#include "script_for_beast.hpp"

#include <fmt/core.h>

#include <utility>

#include "beast/toolchain.hpp"
#include "script_compiler/compiler.hpp"

namespace menagerie::cli {

bool isScriptForBeast(const Program& program, const FileKind* output) {
    return output != nullptr && output->machine == findKind("basm")->machine &&
           program.machine == findKind("zoo")->machine;
}

std::optional<std::string> compileScriptForBeast(ProgramFile script, ProgramForm form, Host& host) {
    if (script.form != ProgramForm::Source) {
        throw Failure{
            ExitStatus::Usage,
            fmt::format("'{}' is bytecode, and a script compiles for BEAST only from its source", script.name),
            {}};
    }
    auto compiled = script_compiler::compileToAssembly(SourceText(script.name, std::move(script.contents)));
    if (const auto* errors = std::get_if<std::vector<Diagnostic>>(&compiled)) {
        for (const Diagnostic& error : *errors) host.report(error);
        return std::nullopt;
    }
    auto& assembly = std::get<std::string>(compiled);
    if (form == ProgramForm::Source) return std::move(assembly);
    return beast::Toolchain().compile({std::move(script.name), ProgramForm::Source, std::move(assembly)}, {}, host);
}

}  // namespace menagerie::cli
