"""`striation web`: gunicorn in front of the app. It takes gunicorn's own flags."""

import os
from typing import Any

from django.conf import settings
from django.core.servers.basehttp import get_internal_wsgi_application

from striation.commands import CommandError
from striation.commands.database import using_settings


def run(arguments: list[str]) -> int:
    if os.name != "posix":
        raise CommandError("gunicorn does not run on Windows. Use `striation serve`.")
    from gunicorn.app.base import BaseApplication

    with using_settings():
        # Without Redis the jobs are threads of the web process, which must then be the only one.
        defaults = {"workers": 2 if settings.REDIS_URL else 1, "threads": 4, "control_socket_disable": True}

    class Application(BaseApplication):
        """Unlike gunicorn's own command, it reads no `gunicorn.conf.py` that the working folder holds."""

        def load_config(self) -> None:
            parser = self.cfg.parser()
            given = vars(parser.parse_args([*self.cfg.get_cmd_args_from_env(), *arguments]))
            if given.pop("args") or given["config"]:
                parser.error("it takes gunicorn's flags, but no application or --config")
            given = {name: value for name, value in given.items() if value is not None}
            for name, value in (defaults | given).items():
                if name in self.cfg.settings:  # An older gunicorn has no control socket to turn off.
                    self.cfg.set(name, value)

        def load(self) -> Any:
            return get_internal_wsgi_application()

    Application("%(prog)s [OPTIONS]", "striation web").run()
    return 0
