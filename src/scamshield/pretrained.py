"""Fetch pretrained models from huggingface.co into the user's cache folder."""

from pathlib import Path

from platformdirs import user_cache_path


class ModelUnavailableError(RuntimeError):
    """A model could not be downloaded or loaded. The message gives the cause."""


def models_dir() -> Path:
    """The folder that holds downloaded and converted models."""
    return user_cache_path("scamshield", appauthor=False) / "models"


def fetch(repository: str, filename: str) -> Path:
    """Return the local path of one file of a model, downloading it if it is not there yet.

    `repository` is a name on the hub, such as `openai/whisper-base`, or a folder. A file that
    is already cached costs no request. The hub's client shows progress on a terminal, holds a
    lock against other processes and renames the file into place only when it is whole.
    """
    if Path(repository).is_dir():
        path = Path(repository) / filename
        if not path.is_file():
            raise ModelUnavailableError(f"the model folder {repository} has no {filename}")
        return path

    # Imported here because it is slow to load and the text features never need it.
    from huggingface_hub import hf_hub_download, try_to_load_from_cache

    try:
        cached = try_to_load_from_cache(repository, filename, cache_dir=models_dir())
        if isinstance(cached, str):
            return Path(cached)
        return Path(hf_hub_download(repository, filename, cache_dir=models_dir()))
    except Exception as error:
        # The client's errors share no base class: they come from it, its HTTP library or the OS.
        cause = str(error).strip().partition("\n")[0] or type(error).__name__
        raise ModelUnavailableError(
            f"could not download {filename} of {repository} into {models_dir()}: {cause}"
        ) from error
