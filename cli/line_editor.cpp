#include "line_editor.hpp"

#include <dlfcn.h>
#include <histedit.h>
#include <langinfo.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <clocale>
#include <cstdio>
#include <cwchar>

#include "history_file.hpp"
#include "support/utf8.hpp"

namespace menagerie::cli {
namespace {

/// The functions of libedit that are used. It is never unloaded.
struct Libedit {
    template <typename Function>
    Function* find(const char* name) {
        void* const address = ::dlsym(handle, name);
        isWhole = isWhole && address != nullptr;
        return reinterpret_cast<Function*>(address);
    }

    void* handle;
    bool isWhole = true;
    decltype(&::el_init) init = find<decltype(::el_init)>("el_init");
    decltype(&::el_end) end = find<decltype(::el_end)>("el_end");
    decltype(&::el_set) set = find<decltype(::el_set)>("el_set");
    decltype(&::el_gets) gets = find<decltype(::el_gets)>("el_gets");
    decltype(&::el_line) line = find<decltype(::el_line)>("el_line");
    decltype(&::el_insertstr) insert = find<decltype(::el_insertstr)>("el_insertstr");
    decltype(&::el_source) source = find<decltype(::el_source)>("el_source");
    decltype(&::history_init) initHistory = find<decltype(::history_init)>("history_init");
    decltype(&::history_end) endHistory = find<decltype(::history_end)>("history_end");
    decltype(&::history) history = find<decltype(::history)>("history");
};

class TerminalEditor;

/// libedit's callbacks get no context that can be read without one of its functions, which only the editor has.
// NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables)
thread_local TerminalEditor* activeEditor = nullptr;

class TerminalEditor final : public LineEditor {
public:
    TerminalEditor(const Libedit& libedit, const StopSignal& stop, Completer completer)
        : libedit_(libedit),
          stop_(stop),
          completer_(std::move(completer)),
          editor_(libedit.init("menagerie", stdin, stdout, stderr), libedit.end),
          history_(libedit.initHistory(), libedit.endHistory) {
        if (!editor_ || !history_) throw std::bad_alloc();
        activeEditor = this;
        HistEvent event{};
        libedit.history(history_.get(), &event, H_SETSIZE, static_cast<int>(HistoryFile::kLinesKept));
        for (const std::string& line : file_.load()) remember(line);

        EditLine* const editor = editor_.get();
        libedit.set(editor, EL_EDITOR, "emacs");
        // Its own handlers put the terminal right after Ctrl-Z or a resize, and pass each signal on.
        libedit.set(editor, EL_SIGNAL, 1);
        libedit.set(editor, EL_HIST, libedit.history, history_.get());
        libedit.set(
            editor, EL_PROMPT, +[](EditLine*) { return activeEditor->prompt_.data(); });
        libedit.set(
            editor, EL_GETCFN, +[](EditLine*, wchar_t* key) { return activeEditor->readKey(*key); });
        libedit.set(
            editor, EL_ADDFN, "complete", "Complete a name", +[](EditLine*, int) { return activeEditor->complete(); });
        for (const auto& [key, action] : {std::pair{"^I", "complete"},
                                          {"^R", "em-inc-search-prev"},
                                          {"^W", "ed-delete-prev-word"},
                                          {"\\e[3~", "ed-delete-next-char"}})
            libedit.set(editor, EL_BIND, key, action, nullptr);
        libedit.source(editor, nullptr);
    }

    std::optional<std::string> read(const std::string& prompt) override {
        prompt_ = prompt;
        // Left to itself, libedit shows the prompt first, and what is typed at once is echoed twice.
        libedit_.set(editor_.get(), EL_PREP_TERM, 1);
        int count = 0;
        const char* const text = libedit_.gets(editor_.get(), &count);
        std::fflush(stdout);
        if (text == nullptr || count <= 0 || stop_.mustStop()) return std::nullopt;
        std::string line = text;
        if (line.ends_with('\n')) line.pop_back();
        if (line.find_first_not_of(' ') != std::string::npos && line != newest_) {
            remember(line);
            file_.append(line);
        }
        return line;
    }

private:
    void remember(const std::string& line) {
        HistEvent event{};
        libedit_.history(history_.get(), &event, H_ENTER, line.c_str());
        newest_ = line;
    }

    /// As libedit's own, but it does not miss a Ctrl-C that comes between two reads.
    int readKey(wchar_t& key) {
        constexpr int kStopCheckMilliseconds = 100;
        std::mbstate_t state{};
        while (!stop_.mustStop()) {
            pollfd request{STDIN_FILENO, POLLIN, 0};
            const int ready = ::poll(&request, 1, kStopCheckMilliseconds);
            if (ready < 0 && !stop_.mustStop()) resume();
            if (ready <= 0) continue;
            char byte = 0;
            const ssize_t count = ::read(STDIN_FILENO, &byte, 1);
            if (count < 0 && (errno == EINTR || errno == EAGAIN)) continue;
            if (count <= 0) return 0;
            const auto size = static_cast<std::ptrdiff_t>(std::mbrtowc(&key, &byte, 1, &state));
            if (size >= 0) return 1;
            if (size == -1) state = {};
        }
        return -1;
    }

    /// After a signal that has not ended the line, such as Ctrl-Z and then `fg`.
    void resume() {
        std::fputs("\r", stdout);
        libedit_.set(editor_.get(), EL_PREP_TERM, 1);
        libedit_.set(editor_.get(), EL_REFRESH);
    }

    unsigned char complete() {
        const LineInfo* const line = libedit_.line(editor_.get());
        const std::string before(line->buffer, line->cursor);
        if (before.empty() || before.back() == ' ' || before.back() == ',') {
            // It is white space, as in pasted code.
            libedit_.insert(editor_.get(), "    ");
            return CC_REFRESH;
        }
        const auto [typed, words] = completer_(before);
        if (words.empty()) return CC_REFRESH_BEEP;
        auto common =
            static_cast<std::size_t>(std::ranges::mismatch(words.front(), words.back()).in1 - words.front().begin());
        while (common > typed && utf8::isContinuation(words.front()[common])) --common;
        if (common > typed) libedit_.insert(editor_.get(), words.front().substr(typed, common - typed).c_str());
        if (common > typed || words.size() == 1) return CC_REFRESH;

        std::string list = "\n";
        for (const std::string& word : words) list.append(word).append("  ");
        std::puts(list.c_str());
        return CC_REDISPLAY;
    }

    Libedit libedit_;
    const StopSignal& stop_;
    Completer completer_;
    HistoryFile file_;
    std::unique_ptr<EditLine, decltype(&::el_end)> editor_;
    std::unique_ptr<History, decltype(&::history_end)> history_;
    std::string prompt_;
    std::string newest_;
};

}  // namespace

std::unique_ptr<LineEditor> LineEditor::open(const StopSignal& stop, Completer completer) {
    // Debian numbers the library 2, and others 0.
    void* handle = ::dlopen("libedit.so.2", RTLD_NOW);
    if (handle == nullptr) handle = ::dlopen("libedit.so.0", RTLD_NOW);
    if (handle == nullptr) return nullptr;
    const Libedit libedit{handle};
    if (!libedit.isWhole) return nullptr;

    // Scripts are UTF-8, whatever the locale says. Nothing but the editor reads this setting.
    if (std::setlocale(LC_CTYPE, "") == nullptr || std::string_view(::nl_langinfo(CODESET)) != "UTF-8")
        std::setlocale(LC_CTYPE, "C.UTF-8");
    return std::make_unique<TerminalEditor>(libedit, stop, std::move(completer));
}

}  // namespace menagerie::cli
