from rest_framework.routers import SimpleRouter

from analyses.actions.api import ActionSettingsViewSet, ActionViewSet

router = SimpleRouter()
router.register("actions", ActionViewSet)
router.register("action-settings", ActionSettingsViewSet, "action-settings")

urlpatterns = router.urls
