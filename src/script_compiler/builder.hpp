#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "script_compiler/draft.hpp"
#include "script_compiler/refusal.hpp"
#include "support/source_text.hpp"

namespace menagerie::script_compiler {

/// Adds to a draft, at the end of the block that is being written.
class Builder {
public:
    using Work = std::function<void()>;

    explicit Builder(const SourceText& source) : source_(source) {}
    Builder(const Builder&) = delete;
    Builder& operator=(const Builder&) = delete;

    /// Does `work` for the part of the script at `offset`. All recursion passes through here, which bounds its depth.
    template <typename Action>
    auto at(std::size_t offset, Action work) {
        enter(offset);
        struct Leave {
            std::vector<std::size_t>& offsets;
            ~Leave() { offsets.pop_back(); }
        } const leave{offsets_};
        try {
            return work();
        } catch (Refusal& refusal) {
            if (!refusal.offset) refusal.offset = offset;
            throw;
        }
    }
    [[nodiscard]] std::size_t offset() const { return offsets_.back(); }
    /// Counts work against a limit. A function may be translated once for each call, so a short script can ask for any
    /// amount of it.
    void spend(std::size_t amount);

    /// The statements that `work` emits, which are left out of the current block.
    [[nodiscard]] Block capture(const Work& work);
    void emit(Statement statement);
    void emitAll(Block statements);
    void set(const Formula& variable, const Formula& value) { emit({Kind::Set, variable.slot(), {value}}); }
    void require(const Formula& condition, std::string_view problem);
    void printText(std::string_view text);
    void branch(
        const Formula& condition, const Work& whenTrue, const Work& whenFalse = [] {});
    void repeatWhile(const Formula& condition, const Work& body);
    /// A loop whose counter runs from 0 to below `count`.
    void repeat(const Formula& count, const std::function<void(const Formula&)>& body);

    [[nodiscard]] Formula addVariable(Draft::Variable variable);
    /// Its name is `stem`, with a number if that was used before.
    [[nodiscard]] Formula temporary(const std::string& stem = "temp", Range range = {});
    /// A formula that keeps the value that `formula` has now.
    [[nodiscard]] Formula pin(const Formula& formula);
    [[nodiscard]] std::size_t addRoutine(std::string name, Block code);

    Draft draft;
    /// The routine that prints a large double, with its parameter, once something has needed it.
    std::optional<std::pair<std::size_t, Formula>> scientificPrinter;

private:
    void enter(std::size_t offset);

    const SourceText& source_;
    Block* block_ = &draft.main;
    std::vector<std::size_t> offsets_;
    std::map<std::string, std::size_t> stems_;
    std::size_t spent_ = 0;
};

}  // namespace menagerie::script_compiler
