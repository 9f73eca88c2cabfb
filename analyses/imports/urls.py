from rest_framework.routers import SimpleRouter

from analyses.imports.api import ImportViewSet

router = SimpleRouter()
router.register("imports", ImportViewSet)
urlpatterns = router.urls
