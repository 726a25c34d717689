"""Every service. The command line, the app, reports and the comparison all follow this list."""

from workbench.services.on_demand.service import ON_DEMAND
from workbench.services.service import Service

SERVICES: dict[str, Service] = {service.name: service for service in (ON_DEMAND,)}
