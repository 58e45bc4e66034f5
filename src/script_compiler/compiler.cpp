#include "script_compiler/compiler.hpp"

#include <array>

#include "outline/assembly.hpp"
#include "outline/well_formed.hpp"
#include "script_compiler/lowering.hpp"
#include "script_compiler/simplifier.hpp"
#include "script_compiler/translator.hpp"
#include "support/halt.hpp"
#include "yazoo/syntax/parser.hpp"

namespace menagerie::script_compiler {
namespace {

struct Compiled {
    outline::Outline outline;
    outline::Defaults defaults;
};

std::variant<Compiled, Diagnostic> compile(const SourceText& source, std::span<const outline::Variable> variables,
                                           std::span<const outline::List> lists) {
    const auto tree = syntax::parse(source.text());
    if (const auto* error = std::get_if<yazoo::CompileError>(&tree)) return yazoo::diagnose(*error, source);
    try {
        Draft draft = Translator(source, variables, lists).translate(std::get<syntax::Tree>(tree).sentences());
        simplify(draft);
        Compiled compiled{lower(draft), std::move(draft.defaults)};
        if (const auto flaw = outline::findFlaw(compiled.outline)) throw Refusal{"this script is too large: " + *flaw};
        return compiled;
    } catch (const Refusal& refusal) {
        return diagnose(Severity::CompileError, source.locate(refusal.offset.value_or(0)), refusal.message,
                        refusal.hint);
    }
}

}  // namespace

std::variant<outline::Outline, std::vector<Diagnostic>> compileScript(const SourceText& source,
                                                                      std::span<const outline::Variable> variables,
                                                                      std::span<const outline::List> lists) {
    auto result = compile(source, variables, lists);
    if (auto* compiled = std::get_if<Compiled>(&result)) return std::move(compiled->outline);
    return std::vector{std::get<Diagnostic>(result)};
}

std::variant<std::string, std::vector<Diagnostic>> compileToAssembly(const SourceText& source) {
    const auto result = compile(source, {}, {});
    if (const auto* compiled = std::get_if<Compiled>(&result)) {
        const std::array heading{"Compiled from " + source.name() + ". Lists count from 0 in the comments."};
        return outline::writeAssembly(compiled->outline, heading, compiled->defaults);
    }
    return std::vector{std::get<Diagnostic>(result)};
}

}  // namespace menagerie::script_compiler
