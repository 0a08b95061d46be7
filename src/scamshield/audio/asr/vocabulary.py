"""Whisper's tokens: prompts, word boundaries and the tokens of other scripts."""

from pathlib import Path

from tokenizers import Tokenizer

from scamshield.audio.asr.languages import Profile
from scamshield.audio.asr.trust import is_written_in

# CTranslate2's name for the model's own list of tokens that are not speech.
_DEFAULT_BARRED = -1
_SPACE = "Ġ"


class Vocabulary:
    """A model's tokenizer. Safe to share between threads."""

    def __init__(self, path: Path, is_multilingual: bool) -> None:
        self._tokenizer = Tokenizer.from_file(str(path))
        self.is_multilingual = is_multilingual
        self._barred: dict[int | None, list[int]] = {}

    def encode(self, text: str) -> list[int]:
        """Return the tokens of text that follows a space, as Whisper writes it."""
        end = self._id("<|endoftext|>")
        tokens = self._tokenizer.encode(f" {text}", add_special_tokens=False).ids if text else []
        return [token for token in tokens if token < end]

    def decode(self, tokens: list[int]) -> str:
        """Return the text of tokens."""
        return str(self._tokenizer.decode(tokens))

    def word_starts(self, tokens: list[int]) -> list[int]:
        """Return the index of each word's first token."""
        spelt = (self._tokenizer.id_to_token(token) or "" for token in tokens)
        return [index for index, text in enumerate(spelt) if not index or text.startswith(_SPACE)]

    def opening(self, code: str, translate: bool) -> list[int]:
        """Return the tokens that set the language and the task."""
        task = (code, "translate" if translate else "transcribe") if self.is_multilingual else ()
        return [self._id(f"<|{name}|>") for name in ("startoftranscript", *task, "notimestamps")]

    def prompt(self, profile: Profile, context: str, translate: bool) -> list[int]:
        """Return all that precedes the answer. Its length does not depend on `context`.

        That lets calls share a batch. The context pushes out the start of the language's prompt.
        """
        opening = self.opening(profile.code, translate)
        standing = [] if translate else self.encode(profile.prompt)
        recent = self.encode(context)[::-1][: profile.context_tokens][::-1]
        if translate or not (standing or recent):
            return opening
        before = (standing + recent)[-max(len(standing), profile.context_tokens) :]
        return [self._id("<|startofprev|>"), *before, *opening]

    def barred(self, script: int | None) -> list[int]:
        """Return the tokens never to write, which keeps Hindi out of Urdu script, for one."""
        if script not in self._barred:
            texts = self._tokenizer.decode_batch([[t] for t in range(self._id("<|endoftext|>"))])
            self._barred[script] = [_DEFAULT_BARRED] + [
                token
                for token, text in enumerate(texts)
                if any(char.isalpha() and not is_written_in(char, script) for char in text)
            ]
        return self._barred[script]

    def _id(self, token: str) -> int:
        found = self._tokenizer.token_to_id(token)
        if found is None:
            raise ValueError(f"the tokenizer has no {token}")
        return int(found)
