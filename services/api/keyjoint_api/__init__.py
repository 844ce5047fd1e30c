"""The REST API and the web pages. It stores jobs and answers queries; workers do the solving."""

from keyjoint_api import deprecated as deprecated
