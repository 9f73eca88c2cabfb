from rest_framework.routers import SimpleRouter

from analyses.actions.api import ActionViewSet

router = SimpleRouter()
router.register("actions", ActionViewSet)

urlpatterns = router.urls
