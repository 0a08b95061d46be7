"""`scamshield models`: manage the models that are too large to ship."""

import typer

models = typer.Typer(no_args_is_help=True, help="Manage the downloaded speech models.")


@models.command()
def pull() -> None:
    """Download the speech models now, and check that they load. Text features need none."""
    # Imported here, so that the other commands never load the audio libraries.
    from scamshield.audio.asr import Options, load_recogniser
    from scamshield.audio.asr.recogniser import chosen_profiles
    from scamshield.pretrained import ModelUnavailableError, models_dir
    from scamshield.settings import SetupError, load_settings
    from scamshield.voice.detector import load_detector

    try:
        options = Options.from_settings(load_settings())
        detector = load_detector()
        recogniser = load_recogniser(options)
    except (ModelUnavailableError, SetupError) as error:
        typer.echo(f"error: {error}", err=True)
        raise typer.Exit(2) from None
    typer.echo(f"Voice detector: {detector.name} is ready.")
    if recogniser.sends_audio_away:
        typer.echo("Speech recognition: a transcription API is set, so it needs no model here.")
    else:
        for language, profile in chosen_profiles(options).items():
            typer.echo(f"Speech recognition, {language.name.title()}: {profile.model} is ready.")
    typer.echo(f"Models are kept in {models_dir()}")
