"""Whisper's tokens: prompts, word boundaries and the tokens of other scripts."""

import re
from pathlib import Path

from tokenizers import Tokenizer

from scamshield.audio.asr.languages import Profile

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

    def prompt(self, profile: Profile, translate: bool) -> list[int]:
        """Return all that precedes the answer.

        The call's earlier words are left out: given a short window, a small model copies them
        instead of listening. The audio that a stream carries over is its context.
        """
        before = [] if translate else self.encode(profile.prompt)
        marked = [self._id("<|startofprev|>"), *before] if before else []
        return marked + self.opening(profile.code, translate)

    def barred(self, profile: Profile) -> list[int]:
        """Return the tokens never to write, which may include those of other scripts."""
        if not profile.keep_script:
            return [_DEFAULT_BARRED]
        if profile.script not in self._barred:
            foreign, end = _foreign_bytes(profile.script), self._id("<|endoftext|>")
            tokens = self._tokenizer.get_vocab().items()
            found = [token for text, token in tokens if token < end and foreign.search(text)]
            self._barred[profile.script] = [_DEFAULT_BARRED, *sorted(found)]
        return self._barred[profile.script]

    def _id(self, token: str) -> int:
        found = self._tokenizer.token_to_id(token)
        if found is None:
            raise ValueError(f"the tokenizer has no {token}")
        return int(found)


def _foreign_bytes(script: int | None) -> re.Pattern[str]:
    """Match the start of a letter that is neither Latin nor of `script`, in a token's spelling.

    A token may hold part of a letter, so this goes by UTF-8 bytes, which are spelt as Latin-1.
    E2 opens punctuation and the rupee sign; after E0 the next byte names the Indian script.
    """
    if script is None:
        return re.compile("[\xca-\xe1\xe3-\xf4]")
    own = chr(script).encode()[1]
    return re.compile(f"[\xca-\xdf\xe1\xe3-\xf4]|\xe0[^{chr(own)}{chr(own + 1)}]")
