from rest_framework.routers import SimpleRouter

from analyses.rounds import api

router = SimpleRouter()
router.register("visual-checks", api.VisualCheckViewSet)
router.register("check-settings", api.CheckSettingsViewSet)
router.register("check-dates", api.CheckDateViewSet, basename="checkdate")

urlpatterns = router.urls
